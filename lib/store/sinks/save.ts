import type { Sql } from "../../../db/connect.ts";
import { lastSeqBefore } from "../records/stored-before.ts";
import { type Fragment, json } from "../values.ts";
import { recovered } from "./lease.ts";
import type { StoredSink } from "./select.ts";

/** The assignments that stop a delivery under way, and let the next start afresh and at once. */
function restarted(sql: Sql): Fragment {
  return sql`revision = sinks.revision + 1, refusals_in_a_row = 0, ${recovered(sql)}`;
}

/** Adds a sink, or changes the one of that name, which keeps its cursors. */
export async function saveSink(
  sql: Sql,
  { companyId, name, document, trusted }: Omit<StoredSink, "id">,
  { route, tidies }: { route: string[]; tidies: boolean },
): Promise<void> {
  await sql`
    insert into sinks (company_id, name, document, route, trusted, tidy_at)
    values (${companyId}, ${name}, ${json(sql, document)}, array(select json_array_elements_text(${json(sql, route)})),
      ${trusted}, case when ${tidies}::boolean then now() end)
    on conflict (company_id, name) do update set document = excluded.document, route = excluded.route,
      trusted = excluded.trusted, tidy_at = excluded.tidy_at, ${restarted(sql)}`;
}

export async function setSinkPaused(sql: Sql, sinkId: number, paused: boolean): Promise<void> {
  await sql`update sinks set paused = ${paused}, ${restarted(sql)} where id = ${sinkId}`;
}

/** Call it in a transaction. It moves cursors back to the first version stored at or after `since`, or to the start. */
export async function rewindCursors(sql: Sql, sinkId: number, pipelineId?: number, since?: string): Promise<void> {
  await sql`update sinks set ${restarted(sql)} where id = ${sinkId}`;
  const lastKept = lastSeqBefore(sql, sql`c.pipeline_id`, sql`${since ?? null}::text::timestamptz`);
  await sql`
    update sink_cursors c set cursor = least(cursor, ${lastKept})
    where sink_id = ${sinkId} ${pipelineId === undefined ? sql`` : sql`and pipeline_id = ${pipelineId}`}`;
  await sql`
    delete from set_aside_versions a using sink_cursors c
    where a.sink_id = ${sinkId} and (c.sink_id, c.pipeline_id) = (a.sink_id, a.pipeline_id) and a.seq > c.cursor`;
}

export async function deleteSinkRow(sql: Sql, sinkId: number): Promise<void> {
  await sql`delete from sinks where id = ${sinkId}`;
}
