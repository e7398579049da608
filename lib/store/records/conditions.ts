import type { Sql } from "../../../db/connect.ts";
import type { Fragment } from "../values.ts";

/** The condition for the latest versions of the records with these ids. It goes by the index on ids. */
export function isLatestOfAny(sql: Sql, pipelineId: number, recordIds: readonly string[]): Fragment {
  return sql`v.seq = any(array(
    select seq from record_versions
    where pipeline_id = ${pipelineId} and record_id = any(${recordIds}::text[]) and replaced_by is null))`;
}

/** The condition for the versions after `after` whose raw text has this hash. No index helps, so keep the span short. */
export function hasHashAfter(sql: Sql, hash: string, after: number): Fragment {
  return sql`v.seq > ${after} and v.hash = ${hash}::uuid`;
}
