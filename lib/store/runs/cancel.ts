import type { Sql } from "../../../db/connect.ts";

/** Ends a waiting run at once, and asks a running one to stop. False when it has ended already. */
export async function requestCancel(sql: Sql, runId: number): Promise<boolean> {
  const updated = await sql`
    update runs set cancel_requested = true,
      status = case status when 'queued' then 'cancelled' else status end,
      finished_at = case status when 'queued' then now() end
    where id = ${runId} and status in ('queued', 'running')`;
  return updated.count === 1;
}
