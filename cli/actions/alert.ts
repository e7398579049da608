import { plural } from "../../lib/base/plural.ts";
import { deleteAlertWebhook, getAlerts, setAlertWebhook, testAlertWebhook } from "../../lib/ops/alerts/webhook.ts";
import { askSecret } from "../ask-secret.ts";
import type { JsonFlag } from "../flags.ts";
import { note, print, printTable } from "../print.ts";
import { localTime, report } from "../report.ts";
import { withSession } from "../session.ts";

export async function set(company: string): Promise<void> {
  const url = await askSecret("Webhook URL");
  const { host } = await withSession((session) => setAlertWebhook(session, { company, url }));
  print(`Alerts go to ${host}. Try it with: rootline alert test ${company}`);
}

export async function test(company: string): Promise<void> {
  await withSession((session) => testAlertWebhook(session, { company }));
  print("The webhook took the test message.");
}

export async function list(company: string, flags: JsonFlag): Promise<void> {
  report(flags, await withSession((session) => getAlerts(session, { company })), ({ webhook, alerts }) => {
    if (!webhook) return note(`There is no webhook yet. Set one with: rootline alert set ${company}`);
    print(`Alerts go to ${webhook.host}.`);
    if (webhook.lastError) print(`${plural(webhook.failures, "attempt")} in a row failed. ${webhook.lastError}`);
    if (alerts.length === 0) return;
    printTable(
      ["AT", "ABOUT", "EVENT", "SENT"],
      alerts.map(({ at, pipeline, sink, event, sentAt }) => [
        localTime(at),
        pipeline ?? `sink ${sink}`,
        event,
        localTime(sentAt),
      ]),
    );
  });
}

export async function remove(company: string): Promise<void> {
  await withSession((session) => deleteAlertWebhook(session, { company }));
  print("Deleted the webhook.");
}
