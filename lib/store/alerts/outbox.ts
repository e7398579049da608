import type { Sql } from "../../../db/connect.ts";
import { type Fragment, json } from "../values.ts";
import type { Trouble } from "./states.ts";

const SINK_EVENTS = ["sink_failed", "sink_recovered"] as const;

export interface Alert {
  id: number;
  /** An alert is about a pipeline or about a sink. The other is null. */
  pipeline: string | null;
  sink: string | null;
  event: Trouble | "recovered" | (typeof SINK_EVENTS)[number];
  message: string;
  at: Date;
  sentAt: Date | null;
}

/** Sent or not, an alert is dropped at this age. */
const LIFETIME = "7 days";

/** How long a sender has the company's alerts to itself. It is longer than an attempt can take. */
const TURN = "1 minute";

/** The table's `pipeline` holds the name of a sink too, and the event tells which it is. */
function isOfSink(sql: Sql): Fragment {
  return sql`event in ${sql(SINK_EVENTS)}`;
}

function columns(sql: Sql): Fragment {
  return sql`
    id, case when not ${isOfSink(sql)} then pipeline end as pipeline,
    case when ${isOfSink(sql)} then pipeline end as sink, event, message, at, sent_at`;
}

/** `subject` is the name of the pipeline or the sink. */
export async function insertAlert(
  sql: Sql,
  companyId: number,
  subject: string,
  { event, message }: Pick<Alert, "event" | "message">,
): Promise<void> {
  await sql`
    insert into alerts (company_id, pipeline, event, message)
    values (${companyId}, ${subject}, ${event}, ${json(sql, message)})`;
}

export async function deleteOldAlerts(sql: Sql, companyId: number): Promise<void> {
  await sql`delete from alerts where company_id = ${companyId} and at < now() - ${LIFETIME}::interval`;
}

/** A later sink of the same name must not inherit a state. */
export async function deleteSinkAlerts(sql: Sql, companyId: number, name: string): Promise<void> {
  await sql`delete from alerts where company_id = ${companyId} and pipeline = ${name} and ${isOfSink(sql)}`;
}

/** The names of the sinks whose latest alert says that they fail. */
export async function selectFailedSinks(sql: Sql, companyId: number): Promise<string[]> {
  const latest = await sql<{ name: string; event: Alert["event"] }[]>`
    select distinct on (pipeline) pipeline as name, event from alerts
    where company_id = ${companyId} and ${isOfSink(sql)} order by pipeline, id desc`;
  return latest.filter(({ event }) => event === "sink_failed").map(({ name }) => name);
}

/** Newest first. */
export function selectAlerts(sql: Sql, companyId: number, limit: number): Promise<Alert[]> {
  return sql<
    Alert[]
  >`select ${columns(sql)} from alerts where company_id = ${companyId} order by id desc limit ${limit}`;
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
  const [alert] = await sql<Alert[]>`select ${columns(sql)} ${unsent} order by id limit 1`;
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
