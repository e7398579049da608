import type { Sql } from "../../../db/connect.ts";
import { onlyRow } from "../values.ts";

export async function companySalt(sql: Sql, companyId: number): Promise<string> {
  return onlyRow(await sql<{ salt: string }[]>`select salt from companies where id = ${companyId}`).salt;
}
