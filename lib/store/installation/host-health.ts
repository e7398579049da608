import type { Sql } from "../../../db/connect.ts";

/** Whether a runner on this host has written a heartbeat in the last `seconds`. */
export async function hasBeaten(sql: Sql, host: string, seconds: number): Promise<boolean> {
  const rows = await sql`
    select from runners where host = ${host} and heartbeat_at > now() - make_interval(secs => ${seconds})`;
  return rows.length > 0;
}
