import type { Sql } from "../../../db/connect.ts";
import type { Payload } from "../../record/payload.ts";
import type { Fragment } from "../values.ts";
import type { DeadLetter } from "./select.ts";
import { type DeadLetterSelection, selected } from "./selection.ts";

export interface DeadLetterGroup {
  pipelineId: number;
  code: string;
  path: string;
  count: number;
}

/** A dead letter as a list shows it. */
export interface DeadLetterSummary
  extends Pick<DeadLetter, "id" | "status" | "recordId" | "errors" | "seenCount" | "lastSeenAt"> {
  pipelineId: number;
  kind: Payload["kind"];
  /** The payload's first bytes, as text. */
  start: string;
  hasFix: boolean;
}

/** The groups count no further than this in one pipeline, so that their cost has a bound. */
export const MOST_GROUPED = 200_000;

const START_BYTES = 400;

/** The dead letters of one pipeline by their first error, the largest group first. */
export function selectGroups(sql: Sql, pipelineId: number, selection: DeadLetterSelection): Promise<DeadLetterGroup[]> {
  return sql<DeadLetterGroup[]>`
    select ${pipelineId}::int as pipeline_id, code, path, count(*)
    from (select d.code, d.path from dead_letters d where ${selected(sql, pipelineId, selection)} limit ${MOST_GROUPED}) d
    group by code, path order by count desc, code, path`;
}

/** One page across pipelines, oldest first. */
export async function selectSummaries(
  sql: Sql,
  pipelineIds: readonly number[],
  selection: DeadLetterSelection,
  { after = 0, limit }: { after?: number; limit: number },
): Promise<DeadLetterSummary[]> {
  const ids = pipelineIds.reduce<Fragment>(
    (others, pipelineId) => sql`${others} union all
      (select d.id from dead_letters d where ${selected(sql, pipelineId, selection)} and d.id > ${after} order by d.id limit ${limit})`,
    sql`select null::bigint as id where false`,
  );
  const rows = await sql<(Omit<DeadLetterSummary, "start"> & { start: Buffer })[]>`
    select d.id, d.pipeline_id, d.status, d.kind, substring(d.bytes for ${START_BYTES}::int) as start,
      d.fix_kind is not null as has_fix, d.record_id, d.errors, d.seen_count, b.committed_at as last_seen_at
    from dead_letters d join batches b on b.id = d.batch_id
    where d.id = any(array(select id from (${ids}) ids order by id limit ${limit}))
    order by d.id`;
  return rows.map((row) => ({ ...row, start: row.start.toString() }));
}

export async function findPipelineOfLetter(sql: Sql, companyId: number, id: number): Promise<string | undefined> {
  const [row] = await sql<{ name: string }[]>`
    select p.name from dead_letters d join pipelines p on p.id = d.pipeline_id where d.id = ${id} and p.company_id = ${companyId}`;
  return row?.name;
}
