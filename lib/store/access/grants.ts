import type { Sql } from "../../../db/connect.ts";
import type { GRANT_KINDS } from "../../base/reach.ts";

export interface Grant {
  kind: (typeof GRANT_KINDS)[number];
  /** An absolute path, or a variable's name. */
  name: string;
  grantedBy: string;
  grantedAt: Date;
}

export function selectGrants(sql: Sql, companyId: number): Promise<Grant[]> {
  return sql<Grant[]>`
    select kind, name, granted_by, granted_at from grants where company_id = ${companyId} order by kind, name`;
}

export async function insertGrant(
  sql: Sql,
  companyId: number,
  { kind, name, grantedBy }: Omit<Grant, "grantedAt">,
): Promise<void> {
  await sql`
    insert into grants (company_id, kind, name, granted_by) values (${companyId}, ${kind}, ${name}, ${grantedBy})
    on conflict do nothing`;
}

export async function deleteGrant(
  sql: Sql,
  companyId: number,
  { kind, name }: Pick<Grant, "kind" | "name">,
): Promise<boolean> {
  return (
    (await sql`delete from grants where company_id = ${companyId} and kind = ${kind} and name = ${name}`).count > 0
  );
}
