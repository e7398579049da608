import type { Sql } from "../../../db/connect.ts";

/** Removes the run of a push that had nothing to do after all, so that it colours neither health nor history. */
export async function withdrawRun(sql: Sql, runId: number): Promise<void> {
  await sql`delete from runs where id = ${runId} and finished_at is null`;
}
