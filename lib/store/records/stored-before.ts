import type { Sql } from "../../../db/connect.ts";
import type { Fragment } from "../values.ts";

/** The number of a pipeline's last version that was stored before `time`, or 0. */
export function lastSeqBefore(sql: Sql, pipelineId: Fragment, time: Fragment): Fragment {
  return sql`coalesce((
    select max(seq) from record_versions v where v.pipeline_id = ${pipelineId} and v.batch_id <= (
      select max(id) from batches b where b.pipeline_id = ${pipelineId} and committed_at < ${time})
    ), 0)`;
}
