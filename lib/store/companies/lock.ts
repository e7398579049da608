import type { Sql } from "../../../db/connect.ts";

/** Makes changes to a company take turns: two merges then cannot close a cycle, nor two uploads take one name. */
export async function lockCompany(sql: Sql, companyId: number): Promise<void> {
  await sql`select from companies where id = ${companyId} for no key update`;
}
