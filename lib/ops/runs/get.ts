import { z } from "zod";
import { RootlineError } from "../../base/errors.ts";
import { findRun, type Run } from "../../store/runs/select.ts";
import { rowId } from "../inputs.ts";
import { type CompanyScope, companyVerb } from "../verb.ts";

export async function requireRun({ sql, company }: CompanyScope, id: number): Promise<Run> {
  const run = await findRun(sql, id, company.id);
  if (run) return run;
  throw new RootlineError("RUN_NOT_FOUND", `The company ${company.slug} has no run ${id}.`, { kind: "not_found" });
}

export const getRun = companyVerb({
  name: "run.get",
  summary: "Show a run, with its counts so far.",
  needs: "viewer",
  input: z.strictObject({ run: rowId }),
  run: (scope, { run }) => requireRun(scope, run),
});
