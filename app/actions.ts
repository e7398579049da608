"use server";

import { redirect } from "next/navigation";
import { createCompany } from "../lib/ops/companies/create.ts";
import { companyPath } from "./_kit/paths.ts";
import type { Result } from "./_kit/result.ts";
import { act, formText } from "./_server/act.ts";

export async function createCompanyAction(form: FormData): Promise<Result> {
  const input = { slug: formText(form, "slug"), name: formText(form, "name") };
  const below = form.has("import") ? "/settings/profile" : "";
  return act(createCompany, input, ({ slug }) => redirect(companyPath(slug, below)));
}
