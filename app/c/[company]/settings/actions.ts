"use server";

import { redirect } from "next/navigation";
import { approveInterface } from "../../../../lib/ops/allowlist/approve.ts";
import { revokeInterface } from "../../../../lib/ops/allowlist/revoke.ts";
import { deleteCompany } from "../../../../lib/ops/companies/delete.ts";
import { renameCompany } from "../../../../lib/ops/companies/rename.ts";
import { deleteSecret } from "../../../../lib/ops/secrets/delete.ts";
import { setSecret } from "../../../../lib/ops/secrets/set.ts";
import type { Result } from "../../../_kit/result.ts";
import { act, formText } from "../../../_server/act.ts";

export async function renameCompanyAction(company: string, form: FormData): Promise<Result> {
  return act(renameCompany, { company, name: formText(form, "name") });
}

export async function deleteCompanyAction(company: string, form: FormData): Promise<Result> {
  return act(deleteCompany, { company, confirm: formText(form, "confirm") }, () => redirect("/"));
}

export async function approveAction(company: string, form: FormData): Promise<Result> {
  return act(approveInterface, { company, name: formText(form, "name"), version: formText(form, "version") });
}

export async function revokeAction(company: string, name: string, version: string): Promise<Result> {
  return act(revokeInterface, { company, name, version });
}

export async function setSecretAction(company: string, form: FormData): Promise<Result> {
  // A form sends each line break as CRLF, whatever was pasted.
  const value = formText(form, "value").replaceAll("\r\n", "\n");
  return act(setSecret, { company, name: formText(form, "name"), value });
}

export async function deleteSecretAction(company: string, name: string): Promise<Result> {
  return act(deleteSecret, { company, name });
}
