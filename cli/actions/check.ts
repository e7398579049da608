import { abortable } from "../../lib/base/abortable.ts";
import type { Issue } from "../../lib/base/errors.ts";
import { invalid } from "../../lib/interface/validate.ts";
import { checkCompany } from "../../lib/ops/check/company.ts";
import type { CheckResult } from "../../lib/ops/check/result.ts";
import { checkInstallation } from "../check/installation.ts";
import type { CheckFlags } from "../commands/check.ts";
import { interruptSignal } from "../interrupt.ts";
import { note, print, printTable, warn } from "../print.ts";
import { report } from "../report.ts";
import { withSession } from "../session.ts";
import { activeSettings } from "./profile-read.ts";

interface Findings {
  checks: CheckResult[];
  warnings?: Issue[];
}

async function ofInstallation(signal: AbortSignal): Promise<Findings> {
  const { smoke, problems } = await activeSettings();
  if (problems.length > 0) throw invalid("The ROOTSYS profile", problems);
  note("Checking the installation in a scratch store…");
  return checkInstallation(smoke, signal);
}

function ofCompany(company: string, flags: CheckFlags, signal: AbortSignal): Promise<Findings> {
  const input = { company, pipeline: flags.pipeline, max_rows: flags.maxRows, timeout_seconds: flags.timeoutSeconds };
  return withSession((session) => abortable(checkCompany(session, input), signal));
}

export async function check(company: string | undefined, flags: CheckFlags): Promise<void> {
  const signal = interruptSignal();
  // A closed terminal must not leave a server running either.
  process.once("SIGHUP", () => process.emit("SIGTERM"));
  const { checks, warnings = [] } = await (company === undefined
    ? ofInstallation(signal)
    : ofCompany(company, flags, signal));
  warnings.forEach(warn);
  signal.throwIfAborted();
  const count = (wanted: CheckResult["status"]): number => checks.filter(({ status }) => status === wanted).length;
  const totals = { passed: count("passed"), failed: count("failed"), skipped: count("skipped") };
  if (totals.failed > 0) process.exitCode = 1;
  report(flags, { ...totals, checks, warnings }, () => {
    if (checks.length === 0) return note(`${company} has no pipelines to check.`);
    printTable(
      ["CHECK", "RESULT", "DETAIL"],
      checks.map(({ name, status, detail }) => [name, status, detail]),
    );
    print(`\n${totals.passed} passed, ${totals.failed} failed, ${totals.skipped} skipped.`);
  });
}
