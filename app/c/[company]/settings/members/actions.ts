"use server";

import { removeMember, setMember } from "../../../../../lib/ops/members/members.ts";
import type { Role } from "../../../../../lib/ops/types.ts";
import type { Result } from "../../../../_kit/result.ts";
import { act, formText } from "../../../../_server/act.ts";

export async function setMemberAction(company: string, form: FormData): Promise<Result> {
  return act(setMember, { company, email: formText(form, "email"), role: formText(form, "role") as Role });
}

export async function removeMemberAction(company: string, email: string): Promise<Result> {
  return act(removeMember, { company, email });
}
