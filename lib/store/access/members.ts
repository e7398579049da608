import type { Sql } from "../../../db/connect.ts";
import type { Role } from "../../base/roles.ts";

export interface Member {
  email: string;
  name: string;
  role: Role;
}

export function selectMembers(sql: Sql, companyId: number): Promise<Member[]> {
  return sql<Member[]>`
    select u.email, u.name, m.role from members m join users u on u.id = m.user_id
    where m.company_id = ${companyId} order by u.email`;
}

export async function saveMember(sql: Sql, companyId: number, userId: string, role: Role): Promise<void> {
  await sql`
    insert into members (company_id, user_id, role) values (${companyId}, ${userId}, ${role})
    on conflict (user_id, company_id) do update set role = excluded.role`;
}

export async function deleteMember(sql: Sql, companyId: number, email: string): Promise<boolean> {
  const deleted = await sql`
    delete from members m using users u where u.id = m.user_id and m.company_id = ${companyId} and u.email = ${email}`;
  return deleted.count === 1;
}
