import type { Sql } from "../../../db/connect.ts";
import type { Role } from "../../base/roles.ts";
import type { Fragment } from "../values.ts";

export interface User {
  id: string;
  email: string;
  name: string;
  isAdministrator: boolean;
  createdAt: Date;
  /** Each company by its slug. */
  roles: { company: string; role: Role }[];
}

function selectWhere(sql: Sql, condition: Fragment): Promise<User[]> {
  return sql<User[]>`
    select u.id, u.email, u.name, u.is_administrator, u.created_at,
      (select coalesce(json_agg(json_build_object('company', c.slug, 'role', m.role) order by c.slug), '[]')
        from members m join companies c on c.id = m.company_id where m.user_id = u.id) as roles
    from users u where ${condition} order by u.email`;
}

export function selectUsers(sql: Sql): Promise<User[]> {
  return selectWhere(sql, sql`true`);
}

export async function findUser(sql: Sql, email: string): Promise<User | undefined> {
  return (await selectWhere(sql, sql`u.email = ${email}`))[0];
}

/** Holds off other changes to the users until the transaction ends, and counts the administrators. */
export async function lockAdministrators(sql: Sql): Promise<number> {
  await sql`lock table users in share row exclusive mode`;
  return countAdministrators(sql);
}

export async function countAdministrators(sql: Sql): Promise<number> {
  return (await sql`select from users where is_administrator`).count;
}

/** The administrator who adds a user vouches for the address, so it counts as verified. */
export async function insertUser(
  sql: Sql,
  { email, name, isAdministrator }: Pick<User, "email" | "name" | "isAdministrator">,
): Promise<boolean> {
  const inserted = await sql`
    insert into users (id, email, email_verified, name, is_administrator)
    values (gen_random_uuid(), ${email}, true, ${name}, ${isAdministrator})
    on conflict do nothing`;
  return inserted.count === 1;
}

export async function saveAdministrator(sql: Sql, id: string, isAdministrator: boolean): Promise<void> {
  await sql`update users set is_administrator = ${isAdministrator}, updated_at = now() where id = ${id}`;
}

export async function deleteUser(sql: Sql, id: string): Promise<void> {
  await sql`delete from users where id = ${id}`;
}

/** Also ends the user's sessions. The row has the shape that better-auth reads. */
export async function savePasswordHash(sql: Sql, id: string, hash: string): Promise<void> {
  await sql`
    with ended as (delete from user_sessions where user_id = ${id})
    insert into user_accounts (id, user_id, provider_id, account_id, password)
    values (gen_random_uuid(), ${id}, 'credential', ${id}, ${hash})
    on conflict (provider_id, account_id) do update set password = excluded.password, updated_at = now()`;
}

export async function findPasswordHash(sql: Sql, email: string): Promise<string | undefined> {
  const [row] = await sql<{ password: string }[]>`
    select password from user_accounts a join users u on u.id = a.user_id
    where provider_id = 'credential' and u.email = ${email}`;
  return row?.password;
}
