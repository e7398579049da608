import type { Sql } from "../../../db/connect.ts";
import { RootlineError } from "../../base/errors.ts";
import { seal, unseal } from "../../base/seal.ts";

/** All that is ever shown of a company's webhook. */
export interface AlertWebhook {
  host: string;
  updatedBy: string;
  updatedAt: Date;
  /** Attempts that failed since the last one that did not. */
  failures: number;
  lastError: string | null;
}

export interface WebhookTarget {
  url: URL;
  trusted: boolean;
}

function placeOf(companyId: number): string {
  return `alert webhook ${companyId}`;
}

/** Alerts that wait go to the new URL at once. */
export async function saveWebhook(
  sql: Sql,
  companyId: number,
  url: URL,
  by: { name: string; trusted: boolean },
): Promise<void> {
  await sql`
    insert into alert_webhooks as w (company_id, sealed_url, host, trusted, updated_by)
    values (${companyId}, ${seal(url.href, placeOf(companyId))}, ${url.host}, ${by.trusted}, ${by.name})
    on conflict (company_id) do update
    set sealed_url = excluded.sealed_url, host = excluded.host, trusted = excluded.trusted,
      updated_by = excluded.updated_by, updated_at = now(), failures = 0, last_error = null,
      send_after = case when w.failures > 0 then now() else w.send_after end`;
}

export async function findWebhook(sql: Sql, companyId: number): Promise<AlertWebhook | undefined> {
  const [webhook] = await sql<AlertWebhook[]>`
    select host, updated_by, updated_at, failures, last_error from alert_webhooks where company_id = ${companyId}`;
  return webhook;
}

/** For the sender alone. No verb returns the URL. */
export async function openWebhook(sql: Sql, companyId: number): Promise<WebhookTarget | undefined> {
  const [row] = await sql<{ sealedUrl: Buffer; trusted: boolean }[]>`
    select sealed_url, trusted from alert_webhooks where company_id = ${companyId}`;
  if (!row) return undefined;
  const url = unseal(row.sealedUrl, placeOf(companyId));
  if (url !== undefined) return { url: new URL(url), trusted: row.trusted };
  const message =
    "The webhook was saved under another secret key. Set ROOTLINE_SECRET_KEY to that key, or set the webhook again.";
  throw new RootlineError("SECRET_KEY_WRONG", message);
}

/** Its alerts go with it. False when there is none. */
export async function deleteWebhook(sql: Sql, companyId: number): Promise<boolean> {
  return (await sql`delete from alert_webhooks where company_id = ${companyId}`).count === 1;
}

export function selectWatchedCompanies(sql: Sql): Promise<{ id: number; slug: string }[]> {
  return sql`select c.id, c.slug from alert_webhooks w join companies c on c.id = w.company_id`;
}

/** Call it in a transaction. False while another process is looking at the company. */
export async function lockWebhook(sql: Sql, companyId: number): Promise<boolean> {
  const rows = await sql`select from alert_webhooks where company_id = ${companyId} for no key update skip locked`;
  return rows.count === 1;
}
