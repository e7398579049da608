import type { Sql } from "../../../db/connect.ts";
import { json } from "../values.ts";
import type { Trouble } from "./states.ts";

export interface Alert {
  id: number;
  pipeline: string;
  event: Trouble | "recovered";
  message: string;
  at: Date;
  sentAt: Date | null;
}

/** Sent or not, an alert is dropped at this age. */
const LIFETIME = "7 days";

/** How long a sender has the company's alerts to itself. It is longer than an attempt can take. */
const TURN = "1 minute";

const COLUMNS = ["id", "pipeline", "event", "message", "at", "sent_at"];

export async function insertAlert(
  sql: Sql,
  companyId: number,
  { pipeline, event, message }: Pick<Alert, "pipeline" | "event" | "message">,
): Promise<void> {
  await sql`
    insert into alerts (company_id, pipeline, event, message)
    values (${companyId}, ${pipeline}, ${event}, ${json(sql, message)})`;
}

export async function deleteOldAlerts(sql: Sql, companyId: number): Promise<void> {
  await sql`delete from alerts where company_id = ${companyId} and at < now() - ${LIFETIME}::interval`;
}

/** Newest first. */
export function selectAlerts(sql: Sql, companyId: number, limit: number): Promise<Alert[]> {
  return sql<
    Alert[]
  >`select ${sql(COLUMNS)} from alerts where company_id = ${companyId} order by id desc limit ${limit}`;
}

/** The company's oldest unsent alert, unless another sender has the turn or a failure is being waited out. */
export async function takeNextAlert(
  sql: Sql,
  companyId: number,
): Promise<{ alert: Alert; failures: number } | undefined> {
  const unsent = sql`from alerts where company_id = ${companyId} and sent_at is null`;
  const [turn] = await sql<{ failures: number }[]>`
    update alert_webhooks set send_after = now() + ${TURN}::interval
    where company_id = ${companyId} and send_after <= now() and exists (select ${unsent})
    returning failures`;
  if (!turn) return undefined;
  // A statement of its own sees what the sender before has just marked as sent.
  const [alert] = await sql<Alert[]>`select ${sql(COLUMNS)} ${unsent} order by id limit 1`;
  if (!alert) await sql`update alert_webhooks set send_after = now() where company_id = ${companyId}`;
  return alert && { alert, failures: turn.failures };
}

export async function markSent(sql: Sql, companyId: number, alertId: number): Promise<void> {
  await sql`
    with sent as (update alerts set sent_at = now() where id = ${alertId})
    update alert_webhooks set failures = 0, last_error = null, send_after = now() where company_id = ${companyId}`;
}

export async function markFailed(sql: Sql, companyId: number, error: string, waitMs: number): Promise<void> {
  await sql`
    update alert_webhooks
    set failures = failures + 1, last_error = ${error}, send_after = now() + make_interval(secs => ${waitMs / 1000})
    where company_id = ${companyId}`;
}
