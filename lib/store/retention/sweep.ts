import type { Sql } from "../../../db/connect.ts";
import { parseDuration } from "../../interface/fields.ts";
import type { Fragment } from "../values.ts";

/** The most rows that one statement removes. */
export const STEP_ROWS = 2000;

/** One pipeline's share of a pass. */
export interface Sweep {
  sql: Sql;
  pipelineId: number;
  /** Asked before each statement that removes rows. */
  mayGoOn(): Promise<boolean>;
}

const LONGEST_AGE_MS = 1000 * 365 * 86_400_000;

/** The time that long ago. Without an age it is null, so nothing is before it. */
export function ago(sql: Sql, age: string | undefined): Fragment {
  const ms = age === undefined ? null : Math.min(parseDuration(age) ?? LONGEST_AGE_MS, LONGEST_AGE_MS);
  return sql`(now() - ${ms}::float8 * interval '1 ms')`;
}

/** Removes the rows of `table` that meet `where`, a step at a time in the order of their ids, and gives their number. */
export async function removeRows(
  { sql, pipelineId, mayGoOn }: Sweep,
  table: "runs" | "dead_letters",
  where: Fragment,
): Promise<number> {
  let total = 0;
  for (let after = 0; await mayGoOn(); ) {
    const rows = await sql<{ id: number }[]>`
      delete from ${sql(table)} where id = any(array(
        select id from ${sql(table)} where pipeline_id = ${pipelineId} and id > ${after} and ${where}
        order by id limit ${STEP_ROWS} for update skip locked))
      returning id`;
    total += rows.length;
    if (rows.length < STEP_ROWS) break;
    after = Math.max(...rows.map(({ id }) => id));
  }
  return total;
}

/** The id of the newest row that is not among the `count` newest to meet `where`, or 0. */
export async function lastIdBeyond(
  { sql, pipelineId }: Sweep,
  table: "runs" | "dead_letters",
  where: Fragment,
  count: number | undefined,
): Promise<number> {
  if (count === undefined) return 0;
  const [row] = await sql<{ id: number }[]>`
    select id from ${sql(table)} where pipeline_id = ${pipelineId} and ${where} order by id desc offset ${count} limit 1`;
  return row?.id ?? 0;
}
