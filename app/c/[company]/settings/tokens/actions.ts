"use server";

import { createToken, revokeToken } from "../../../../../lib/ops/tokens/tokens.ts";
import type { Role } from "../../../../../lib/ops/types.ts";
import type { Result } from "../../../../_kit/result.ts";
import { act, formText } from "../../../../_server/act.ts";
import { numberIn } from "../../../../_server/address.ts";

export async function createTokenAction(company: string, form: FormData): Promise<Result<string>> {
  const input = {
    name: formText(form, "name"),
    role: formText(form, "role") as Role,
    days: numberIn(formText(form, "days")),
  };
  return act(createToken, { company, ...input }, ({ token }) => token);
}

export async function revokeTokenAction(company: string, name: string): Promise<Result> {
  return act(revokeToken, { company, name });
}
