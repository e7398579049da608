import { hash } from "node:crypto";
import type { Sql } from "../../../db/connect.ts";
import type { Role } from "../../base/roles.ts";

export interface Token {
  name: string;
  role: Role;
  createdBy: string;
  createdAt: Date;
  expiresAt: Date | null;
  /** To the minute. */
  lastUsedAt: Date | null;
}

type NewToken = Pick<Token, "name" | "role" | "createdBy"> & { token: string; days?: number };
type Holder = Pick<Token, "name" | "role"> & { company: string };

const COLUMNS = ["name", "role", "created_by", "created_at", "expires_at", "last_used_at"];

/** Undefined when the name is taken. A token is long and random, so a fast hash is enough. */
export async function insertToken(
  sql: Sql,
  companyId: number,
  { name, role, createdBy, token, days }: NewToken,
): Promise<Token | undefined> {
  const [row] = await sql<Token[]>`
    insert into tokens (hash, company_id, name, role, created_by, expires_at)
    values (${hash("sha256", token)}, ${companyId}, ${name}, ${role}, ${createdBy},
      now() + make_interval(days => ${days ?? null}::int))
    on conflict do nothing
    returning ${sql(COLUMNS)}`;
  return row;
}

export function selectTokens(sql: Sql, companyId: number): Promise<Token[]> {
  return sql<Token[]>`select ${sql(COLUMNS)} from tokens where company_id = ${companyId} order by name`;
}

export async function deleteToken(sql: Sql, companyId: number, name: string): Promise<boolean> {
  return (await sql`delete from tokens where company_id = ${companyId} and name = ${name}`).count === 1;
}

/** What a valid token stands for. It notes the use, at most once a minute. */
export async function presentToken(sql: Sql, token: string): Promise<Holder | undefined> {
  const [holder] = await sql<Holder[]>`
    with valid as (
      select * from tokens where hash = ${hash("sha256", token)} and (expires_at is null or expires_at > now())
    ), used as (
      update tokens t set last_used_at = now() from valid
      where t.hash = valid.hash and (t.last_used_at is null or t.last_used_at < now() - interval '1 minute')
    )
    select valid.name, valid.role, c.slug as company from valid join companies c on c.id = valid.company_id`;
  return holder;
}
