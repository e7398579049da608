import type { Sql } from "../../../db/connect.ts";
import { type Fragment, onlyRow } from "../values.ts";

export const DEAD_LETTER_STATUSES = ["open", "resolved", "superseded", "discarded"] as const;
export type DeadLetterStatus = (typeof DEAD_LETTER_STATUSES)[number];

/** Some of a pipeline's dead letters. Each key that is set narrows it. */
export interface DeadLetterSelection {
  ids?: number[];
  status?: DeadLetterStatus;
  /** The code and the path of the first error. */
  code?: string;
  path?: string;
  /** Those that this run rejected. */
  run?: number;
  /** Those that existed when the selection was made, so that work on it ends. */
  upTo?: number;
  /** How many it held then, to show progress against. */
  total?: number;
}

/** The selection as a condition on `dead_letters d`. */
export function selected(
  sql: Sql,
  pipelineId: number,
  { ids, status, code, path, run, upTo }: DeadLetterSelection,
): Fragment {
  const all = sql``;
  return sql`
    d.pipeline_id = ${pipelineId}
    ${ids ? sql`and d.id = any(${ids}::bigint[])` : all}
    ${status ? sql`and d.status = ${status}` : all}
    ${code === undefined ? all : sql`and d.code = ${code}`}
    ${path === undefined ? all : sql`and d.path = ${path}`}
    ${run === undefined ? all : sql`and d.id <@ (select range_agg(rejected) from batches where run_id = ${run})`}
    ${upTo === undefined ? all : sql`and d.id <= ${upTo}`}`;
}

/** How many dead letters a selection holds now, and the greatest id among them. */
export async function measureSelection(
  sql: Sql,
  pipelineId: number,
  selection: DeadLetterSelection,
): Promise<{ count: number; lastId: number }> {
  return onlyRow(
    await sql<{ count: number; lastId: number }[]>`
      select count(*), coalesce(max(d.id), 0) as last_id from dead_letters d where ${selected(sql, pipelineId, selection)}`,
  );
}
