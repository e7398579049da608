import type { Sql } from "../../../db/connect.ts";
import { clearRows } from "../merges/rows.ts";

/** Call it in a transaction. Its state goes first, which waits for a commit in flight and fences off the writer. */
export async function deletePipelineRows(sql: Sql, pipelineId: number): Promise<void> {
  await sql`delete from pipeline_states where pipeline_id = ${pipelineId}`;
  await sql`delete from record_versions where pipeline_id = ${pipelineId}`;
  await clearRows(sql, pipelineId);
  await sql`delete from pipelines where id = ${pipelineId}`;
}
