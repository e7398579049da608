import type { RetentionLimits } from "../../interface/retention.ts";
import { ago, lastIdBeyond, removeRows, type Sweep } from "./sweep.ts";

/** A dead letter that holds a fix stays, since the fix is applied each time the source sends that payload again. */
export async function removeDeadLetters(sweep: Sweep, { max_age, max_count }: RetentionLimits): Promise<number> {
  const { sql } = sweep;
  const isClosed = sql`status <> 'open' and fix_bytes is null`;
  const lastId = await lastIdBeyond(sweep, "dead_letters", isClosed, max_count);
  const isOld = sql`id <= ${lastId} or coalesce(closed_at, first_seen_at) < ${ago(sql, max_age)}`;
  // One that the source has sent since it was closed would come back as open.
  const isStillSent = sql`exists (
    select from batches b where b.id = batch_id and b.run_id >= (
      select max(id) from runs where pipeline_id = ${sweep.pipelineId} and kind = 'read' and status = 'succeeded')
    and b.committed_at > closed_at)`;
  return removeRows(sweep, "dead_letters", sql`${isClosed} and (${isOld}) and not ${isStillSent}`);
}
