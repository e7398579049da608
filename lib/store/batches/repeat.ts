import type { Sql } from "../../../db/connect.ts";
import type { Content } from "../records/content.ts";
import { shortHash } from "../values.ts";

/** A smaller batch is looked up quickly enough. */
const FEWEST_RECORDS = 100;

/** A hash of a batch's records, in their order. Neither an id nor JSON text can hold the NUL that parts them. */
export function fingerprintOf(contents: readonly Content[]): string | undefined {
  if (contents.length < FEWEST_RECORDS) return undefined;
  const parts: string[] = [];
  for (const { record, data } of contents) parts.push(record.recordId, record.payload.kind, data);
  return shortHash(parts.join("\0"));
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
  return ranges.flatMap(({ first, count }) => Array.from({ length: count }, (_, offset) => first + offset));
}
