"use server";

import { RETENTION_SUBJECTS } from "../../../../../lib/interface/retention.ts";
import { setRetention } from "../../../../../lib/ops/retention/retention.ts";
import type { Result } from "../../../../_kit/result.ts";
import { act, formText } from "../../../../_server/act.ts";
import { numberIn } from "../../../../_server/address.ts";

export async function setRetentionAction(company: string, form: FormData): Promise<Result> {
  const policy = RETENTION_SUBJECTS.map((subject) => [
    subject,
    {
      max_age: formText(form, `${subject}/max_age`).trim() || undefined,
      max_count: numberIn(formText(form, `${subject}/max_count`).trim()),
    },
  ]);
  return act(setRetention, { ...Object.fromEntries(policy), company });
}
