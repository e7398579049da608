import type { Sql } from "../../../db/connect.ts";
import { onlyRow } from "../values.ts";

/** A runner that has been silent for this long is taken for gone. */
const SILENCE = "20 seconds";

export async function beatRunner(sql: Sql, id: string, host: string): Promise<void> {
  await sql`
    with gone as (delete from runners where heartbeat_at < now() - interval '1 hour' and id <> ${id})
    insert into runners (id, host) values (${id}, ${host}) on conflict (id) do update set heartbeat_at = now()`;
}

export async function deleteRunner(sql: Sql, id: string): Promise<void> {
  await sql`delete from runners where id = ${id}`;
}

export async function countLiveRunners(sql: Sql): Promise<number> {
  const rows = await sql<
    { count: number }[]
  >`select count(*) from runners where heartbeat_at > now() - ${SILENCE}::interval`;
  return onlyRow(rows).count;
}
