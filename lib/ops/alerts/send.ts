import type { Sql } from "../../../db/connect.ts";
import { RootlineError } from "../../base/errors.ts";
import { HttpClient } from "../../base/http.ts";
import { retryAfterMs } from "../../base/http-status.ts";
import { TransientError } from "../../base/retry.ts";
import { companyReach } from "../../engine/reach/company-reach.ts";
import { openWebhook } from "../../store/alerts/webhooks.ts";
import { type Announcement, webhookBody } from "./message.ts";

const TIMEOUT_MS = 10_000;

export function noWebhook(company: string): RootlineError {
  const message = `${company} has no webhook for alerts. Set one first.`;
  return new RootlineError("ALERT_WEBHOOK_NOT_FOUND", message, { kind: "not_found" });
}

function adviceOn(status: number): string {
  if (status < 400) return "Set the URL that it redirects to";
  return status < 500 && status !== 429 ? "Check the URL, and that it is still valid" : "It may be down or busy";
}

/** One attempt. Its errors name the host alone, and never quote the answer, which may be a private system's. */
export async function sendAlert(sql: Sql, companyId: number, alert: Announcement, signal: AbortSignal): Promise<void> {
  const target = await openWebhook(sql, companyId);
  if (!target) throw noWebhook(alert.company);
  const { url, trusted } = target;
  const reach = await companyReach(sql, companyId, { settings: {}, trusted });
  const client = new HttpClient({ reach, signal, timeoutMs: TIMEOUT_MS });
  try {
    const { status, headers } = await client.send({
      url,
      method: "POST",
      headers: { "content-type": "application/json" },
      body: webhookBody(alert),
      redirects: "return",
    });
    if (status < 300) return;
    const message = `${url.host} answered ${status}. ${adviceOn(status)}.`;
    throw new TransientError("ALERT_REFUSED", message, { retryAfterMs: retryAfterMs(headers) });
  } finally {
    await client.close();
  }
}
