import type { Sql } from "../../../db/connect.ts";
import type { Fragment } from "../values.ts";

async function resolveWhere(sql: Sql, pipelineId: number, condition: Fragment): Promise<void> {
  await sql`
    with closed as (
      update dead_letters set status = 'resolved', closed_at = now()
      where pipeline_id = ${pipelineId} and status = 'open' and ${condition}
      returning id
    )
    update pipeline_states set open_dead_letters = open_dead_letters - (select count(*) from closed)
    where pipeline_id = ${pipelineId}`;
}

/**
 * Resolves a merge's open dead letters inside the batch that makes their rows or records anew.
 * One that fails again is reopened as the same row.
 */
export async function resolveLetters(
  sql: Sql,
  pipelineId: number,
  which: "all" | { hashes: string[] } | { recordIds: string[] },
): Promise<void> {
  if (which === "all") return resolveWhere(sql, pipelineId, sql`true`);
  if ("recordIds" in which)
    return resolveWhere(sql, pipelineId, sql`record_id = any(${which.recordIds}::text[]) and position is null`);
  if (which.hashes.length > 0) await resolveWhere(sql, pipelineId, sql`hash = any(${which.hashes}::uuid[])`);
}
