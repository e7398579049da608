import { hash } from "node:crypto";
import type { Sql } from "../../../db/connect.ts";

const IDENTIFIER = "first user";

export async function insertFirstUserCode(sql: Sql, code: string, hours: number): Promise<void> {
  await sql`
    with expired as (delete from verifications where expires_at <= now())
    insert into verifications (id, identifier, value, expires_at)
    values (gen_random_uuid(), ${IDENTIFIER}, ${hash("sha256", code)}, now() + make_interval(hours => ${hours}::int))`;
}

export async function isFirstUserCode(sql: Sql, code: string): Promise<boolean> {
  const found = await sql`
    select from verifications
    where identifier = ${IDENTIFIER} and value = ${hash("sha256", code)} and expires_at > now()`;
  return found.count > 0;
}

export async function deleteFirstUserCodes(sql: Sql): Promise<void> {
  await sql`delete from verifications where identifier = ${IDENTIFIER}`;
}
