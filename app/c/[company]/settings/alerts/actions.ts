"use server";

import { deleteAlertWebhook, setAlertWebhook, testAlertWebhook } from "../../../../../lib/ops/alerts/webhook.ts";
import type { Result } from "../../../../_kit/result.ts";
import { act, formText } from "../../../../_server/act.ts";

export async function setWebhookAction(company: string, form: FormData): Promise<Result> {
  return act(setAlertWebhook, { company, url: formText(form, "url") });
}

export async function testWebhookAction(company: string): Promise<Result> {
  return act(testAlertWebhook, { company });
}

export async function deleteWebhookAction(company: string): Promise<Result> {
  return act(deleteAlertWebhook, { company });
}
