import { z } from "zod";
import { describeError, RootlineError } from "../../base/errors.ts";
import { parseHttpUrl } from "../../base/http-url.ts";
import { type Alert, selectAlerts } from "../../store/alerts/outbox.ts";
import { type AlertWebhook, deleteWebhook, findWebhook, saveWebhook } from "../../store/alerts/webhooks.ts";
import { authorOf } from "../access/trust.ts";
import { actorName } from "../session.ts";
import { companyVerb } from "../verb.ts";
import { noWebhook, sendAlert } from "./send.ts";

export interface AlertStatus {
  webhook: AlertWebhook | null;
  /** The latest, newest first. */
  alerts: Alert[];
}

const MOST_SHOWN = 50;

export const getAlerts = companyVerb({
  name: "alert.get",
  summary: "Show the host that a company's alerts go to, how sending them fares, and the latest alerts.",
  needs: "admin",
  input: z.strictObject({}),
  run: async ({ sql, company }): Promise<AlertStatus> => ({
    webhook: (await findWebhook(sql, company.id)) ?? null,
    alerts: await selectAlerts(sql, company.id, MOST_SHOWN),
  }),
});

export const setAlertWebhook = companyVerb({
  name: "alert.set_webhook",
  summary: "Set the URL to which a company's alerts are posted. It is stored encrypted, and never shown again.",
  needs: "admin",
  input: z.strictObject({
    url: z
      .string()
      .trim()
      .max(4096)
      .refine(
        (text) => parseHttpUrl(text) && !/\s/.test(text),
        "It must be a URL that starts with https:// or http://.",
      )
      .describe("A Slack incoming webhook, or any URL that takes a POST of JSON."),
  }),
  async run({ sql, company, actor }, input) {
    const url = new URL(input.url);
    await saveWebhook(sql, company.id, url, authorOf(actor));
    return { host: url.host };
  },
  audit: (_input, { host }) => ({ subject: host }),
});

export const deleteAlertWebhook = companyVerb({
  name: "alert.delete_webhook",
  summary: "Stop a company's alerts, and drop those that wait to be sent.",
  needs: "admin",
  input: z.strictObject({}),
  async run({ sql, company }) {
    if (!(await deleteWebhook(sql, company.id))) throw noWebhook(company.slug);
  },
  audit: () => ({ subject: "alerts" }),
});

export const testAlertWebhook = companyVerb({
  name: "alert.test",
  summary: "Post a test message to the company's webhook, and wait for the answer.",
  needs: "admin",
  input: z.strictObject({}),
  async run({ sql, company, actor }) {
    const message = `This is a test, sent by ${actorName(actor)}.`;
    const test = {
      id: null,
      event: "test",
      company: company.slug,
      pipeline: null,
      sink: null,
      message,
      at: new Date(),
    } as const;
    await sendAlert(sql, company.id, test, new AbortController().signal).catch((error: unknown) => {
      if (!(error instanceof RootlineError) || error.kind !== "failed") throw error;
      throw new RootlineError("ALERT_NOT_DELIVERED", describeError(error), { kind: "conflict" });
    });
  },
});
