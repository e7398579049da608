"use server";

import { checkCompany } from "../../../../../lib/ops/check/company.ts";
import type { CheckResult } from "../../../../../lib/ops/check/result.ts";
import type { Result } from "../../../../_kit/result.ts";
import { act } from "../../../../_server/act.ts";

export async function checkAction(company: string): Promise<Result<CheckResult[]>> {
  return act(checkCompany, { company }, ({ checks }) => checks);
}
