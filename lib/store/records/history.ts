import type { Sql } from "../../../db/connect.ts";
import { type Fragment, numberSet } from "../values.ts";
import { selectVersions, type Version } from "./read-log.ts";

export interface Sighting {
  runId: number;
  at: Date;
}

/**
 * The condition for one record's versions, or the newest `limit` of those before version `before`.
 * It always goes by the index on ids. No record has an id that Postgres could not be asked for.
 */
export function isVersionOf(
  sql: Sql,
  pipelineId: number,
  recordId: string,
  { before, limit }: { before?: number; limit?: number } = {},
): Fragment {
  if (!recordId.isWellFormed() || recordId.includes("\0")) return sql`false`;
  return sql`v.seq = any(array(
    select seq from record_versions where pipeline_id = ${pipelineId} and record_id = ${recordId}
      ${before === undefined ? sql`` : sql`and replaced_by <= ${before}`}
    order by replaced_by desc limit ${limit ?? null}))`;
}

/** One page of a record's versions, newest first. */
export function selectHistory(
  sql: Sql,
  pipelineId: number,
  recordId: string,
  page: { before?: number; limit: number },
): Promise<Version[]> {
  return selectVersions(sql, pipelineId, {
    where: isVersionOf(sql, pipelineId, recordId, page),
    order: "newest",
    limit: page.limit,
  });
}

export async function firstSeenAt(sql: Sql, pipelineId: number, recordId: string): Promise<Date | undefined> {
  const [row] = await sql<{ committedAt: Date }[]>`
    select committed_at from batches where id = (
      select batch_id from record_versions where pipeline_id = ${pipelineId} and record_id = ${recordId}
      order by replaced_by limit 1)`;
  return row?.committedAt;
}

/** The latest runs that saw any of these versions. */
export async function selectSightings(
  sql: Sql,
  pipelineId: number,
  seqs: readonly number[],
  limit: number,
): Promise<Sighting[]> {
  return sql<Sighting[]>`
    select run_id, max(committed_at) as at from (
      select run_id, committed_at from batches
      where pipeline_id = ${pipelineId} and seen && ${numberSet(seqs)}::text::int8multirange
      order by id desc limit ${limit}
    ) latest
    group by run_id order by at desc`;
}
