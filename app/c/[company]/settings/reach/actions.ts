"use server";

import { addGrant, revokeGrant } from "../../../../../lib/ops/grants/grants.ts";
import type { Grant } from "../../../../../lib/ops/types.ts";
import type { Result } from "../../../../_kit/result.ts";
import { act, formText } from "../../../../_server/act.ts";

export async function addGrantAction(company: string, form: FormData): Promise<Result> {
  return act(addGrant, { company, kind: formText(form, "kind") as Grant["kind"], name: formText(form, "name") });
}

export async function revokeGrantAction(company: string, kind: Grant["kind"], name: string): Promise<Result> {
  return act(revokeGrant, { company, kind, name });
}
