import type { Sql } from "../../../db/connect.ts";
import { Content } from "../records/content.ts";

/** A smaller batch is looked up quickly enough. */
const FEWEST_RECORDS = 100;

export function fingerprintOf(contents: readonly Content[]): string | undefined {
  return contents.length < FEWEST_RECORDS ? undefined : Content.fingerprint(contents);
}

/**
 * If an earlier batch held the very same records, and every version that it saw is still its record's latest, gives
 * those versions' log numbers. The batch is then unchanged as a whole, with no look-up for each record.
 */
export async function findRepeat(sql: Sql, pipelineId: number, fingerprint: string): Promise<number[] | undefined> {
  const ranges = await sql<{ first: number; count: number; latest: number }[]>`
    select lower(span) as first, upper(span) - lower(span) as count, (
      select count(*) filter (where replaced_by is null) from record_versions
      where pipeline_id = ${pipelineId} and seq >= lower(span) and seq < upper(span)
    ) as latest
    from unnest((
      select seen from batches where fingerprint = ${fingerprint} and pipeline_id = ${pipelineId}
      order by id desc limit 1
    )) as span`;
  if (ranges.length === 0 || ranges.some(({ count, latest }) => latest !== count)) return undefined;
  const seqs: number[] = [];
  for (const { first, count } of ranges) for (let seq = first; seq < first + count; seq++) seqs.push(seq);
  return seqs;
}
