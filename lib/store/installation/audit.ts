import type { Sql } from "../../../db/connect.ts";
import { json } from "../values.ts";

export interface AuditEntry {
  companyId: number | null;
  actor: string;
  action: string;
  subject: string;
  details?: Record<string, unknown>;
}

export async function insertAuditEntry(
  sql: Sql,
  { companyId, actor, action, subject, details }: AuditEntry,
): Promise<void> {
  await sql`
    insert into audit_log (company_id, actor, action, subject, details)
    values (${companyId}, ${actor}, ${action}, ${subject}, ${json(sql, details)})`;
}
