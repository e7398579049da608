import type { Sql } from "../../../db/connect.ts";
import type { AuditEntry } from "../installation/audit.ts";

export interface LoggedEntry extends Pick<AuditEntry, "actor" | "action" | "subject"> {
  id: number;
  at: Date;
  /** Its slug. Null for the installation's own entries, and for a company that was deleted. */
  company: string | null;
  details: Record<string, unknown> | null;
}

export interface AuditFilter {
  companyId?: number;
  /** Part of the actor, the action or the subject, in any case. */
  search?: string;
}

/** Newest first, from just before `cursor`. */
export function selectAuditEntries(
  sql: Sql,
  { companyId, search }: AuditFilter,
  cursor: number | undefined,
  limit: number,
): Promise<LoggedEntry[]> {
  return sql<LoggedEntry[]>`
    select a.id, a.at, c.slug as company, a.actor, a.action, a.subject, a.details
    from audit_log a left join companies c on c.id = a.company_id
    where ${companyId === undefined ? sql`true` : sql`a.company_id = ${companyId}`}
      and ${cursor === undefined ? sql`true` : sql`a.id < ${cursor}`}
      and ${search === undefined ? sql`true` : sql`strpos(lower(concat_ws(' ', a.actor, a.action, a.subject)), lower(${search}::text)) > 0`}
    order by a.id desc limit ${limit}`;
}

export async function auditSignIn(sql: Sql, userId: string, client: string | null | undefined): Promise<void> {
  await sql`
    insert into audit_log (actor, action, subject, details)
    select email, 'user.sign_in', email, json_build_object('client', ${client ?? null}::text) from users where id = ${userId}`;
}
