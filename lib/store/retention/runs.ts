import type { RetentionLimits } from "../../interface/retention.ts";
import { ago, lastIdBeyond, removeRows, type Sweep } from "./sweep.ts";

/** A push's idempotency key lasts as long as its run. */
const SHORTEST_LIFE = "1d";

/** The latest run of each kind and status stays, since health, schedules and merges go by those. */
export async function removeRuns(sweep: Sweep, { max_age, max_count }: RetentionLimits): Promise<number> {
  const { sql, pipelineId } = sweep;
  const lastId = await lastIdBeyond(sweep, "runs", sql`true`, max_count);
  return removeRows(
    sweep,
    "runs",
    sql`counted and finished_at < ${ago(sql, SHORTEST_LIFE)} and (id <= ${lastId} or finished_at < ${ago(sql, max_age)})
      and id not in (select max(id) from runs where pipeline_id = ${pipelineId} group by kind, status)`,
  );
}
