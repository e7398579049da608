import type { Sql } from "../../../db/connect.ts";
import { json } from "../values.ts";
import { isHeld, type Lease, recovered } from "./lease.ts";
import type { SinkError } from "./select.ts";

export interface Progress {
  pipelineId: number;
  /** The versions that were dealt with. None of them is set aside any longer, but for the one `refused`. */
  seqs: readonly number[];
  delivered: number;
  refused?: { seq: number; recordId: string; error: SinkError };
  refusalsInARow: number;
}

/** Moves a cursor, which never goes back here. Gives false, and saves nothing, when the lease is lost. */
export async function saveProgress(sql: Sql, lease: Lease, progress: Progress): Promise<boolean> {
  const { pipelineId, seqs, delivered, refused, refusalsInARow } = progress;
  const rows = await sql`
    with held as (
      update sinks set refusals_in_a_row = ${refusalsInARow}
        ${delivered > 0 ? sql`, last_delivered_at = now(), ${recovered(sql)}` : sql``}
      where ${isHeld(sql, lease)} returning id
    ), route as (
      select held.id as sink_id, p.id as pipeline_id from held, pipelines p where p.id = ${pipelineId}
    ), moved as (
      insert into sink_cursors as c (sink_id, pipeline_id, cursor, delivered)
      select sink_id, pipeline_id, ${seqs.at(-1) ?? 0}::bigint, ${delivered}::bigint from route
      on conflict (sink_id, pipeline_id) do update
        set cursor = greatest(c.cursor, excluded.cursor), delivered = c.delivered + excluded.delivered
    ), aside as (${
      refused
        ? sql`
      insert into set_aside_versions (sink_id, pipeline_id, seq, record_id, error)
      select sink_id, pipeline_id, ${refused.seq}::bigint, ${refused.recordId}::text, ${json(sql, refused.error)} from route
      on conflict (pipeline_id, seq, sink_id) do update set error = excluded.error, refused_at = now(), retrying = false`
        : sql`
      delete from set_aside_versions a using route
      where (a.sink_id, a.pipeline_id) = (route.sink_id, route.pipeline_id) and a.retrying
        and a.seq = any(${`{${seqs.join()}}`}::text::bigint[])`
    })
    select from held`;
  return rows.count > 0;
}
