import type { Sql } from "../../../db/connect.ts";
import { numberSet, onlyRow } from "../values.ts";

/** Whether an earlier batch of the run saw any of these versions. */
export async function wasSeenInRun(sql: Sql, runId: number, seqs: readonly number[]): Promise<boolean> {
  const rows = await sql`
    select from batches where run_id = ${runId} and seen && ${numberSet(seqs)}::text::int8multirange limit 1`;
  return rows.count > 0;
}

/** All that a run saw, as an `int8multirange` literal. */
export async function seenInRun(sql: Sql, runId: number): Promise<string> {
  const rows = await sql<{ seen: string }[]>`
    select coalesce(range_agg(seen), '{}')::text as seen from batches where run_id = ${runId}`;
  return onlyRow(rows).seen;
}
