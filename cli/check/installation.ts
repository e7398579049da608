import { openDatabase } from "../../db/open.ts";
import { createScratchDatabase } from "../../db/scratch.ts";
import type { Issue } from "../../lib/base/errors.ts";
import { ensureSecretKey, findSecretKey } from "../../lib/base/secret-key.ts";
import { homeFolder } from "../../lib/base/settings.ts";
import type { SmokeSettings } from "../../lib/interface/profile-settings.ts";
import { attempt, type CheckResult } from "../../lib/ops/check/result.ts";
import type { Bench } from "../../lib/ops/check/smoke/bench.ts";
import { runScenarios } from "../../lib/ops/check/smoke/index.ts";
import { createCompany } from "../../lib/ops/companies/create.ts";
import type { Session } from "../../lib/ops/session.ts";
import { startRunner } from "../../runner/index.ts";
import { clearAbandoned, makeScratch, type Scratch } from "./scratch.ts";

/** Points this process's settings at the scratch store, so that nothing in it can reach the real one. Says where that is. */
async function moveInto(scratch: Scratch, warnings: Issue[]): Promise<string> {
  const { env } = process;
  const outside = env.DATABASE_URL;
  const url = outside && (await createScratchDatabase(outside, scratch.name, () => scratch.mark("database")));
  if (outside && findSecretKey() === undefined) {
    const message =
      "ROOTLINE_SECRET_KEY is not set, so this installation cannot keep secrets. The check used a key of its own.";
    warnings.push({ code: "SECRET_KEY_MISSING", path: null, message });
  }
  env.DATABASE_URL = url ?? "";
  env.ROOTLINE_HOME = scratch.folder;
  env.ROOTLINE_LOG_LEVEL ||= "silent";
  // A proxy could not reach the mock API.
  env.no_proxy = `${env.no_proxy || env.NO_PROXY || ""},127.0.0.1`;
  ensureSecretKey();
  if (url) return "a scratch database on the server in DATABASE_URL";
  return `a throw-away embedded Postgres${outside ? ", since the user in DATABASE_URL may not create a database" : ""}`;
}

async function checkIn(
  scratch: Scratch,
  settings: SmokeSettings,
  signal: AbortSignal,
  warnings: Issue[],
): Promise<CheckResult[]> {
  await using started = new AsyncDisposableStack();
  let bench: Bench | undefined;
  const setUp = await attempt("store", async () => {
    const place = await moveInto(scratch, warnings);
    const store = started.adopt(await openDatabase(), (database) => database.close());
    started.adopt(await startRunner(store), (runner) => runner.stop());
    const session: Session = { store, actor: { kind: "command line" } };
    const { slug: company } = await createCompany(session, { slug: "check" });
    bench = { session, company, folder: scratch.folder, scratchName: scratch.name, settings, signal };
    return `Tables and a runner on ${place}.`;
  });
  return [setUp, ...(bench && !signal.aborted ? await runScenarios(bench, scratch.mark) : [])];
}

/** Proves the installation with a store and a runner of its own, and removes them whatever happens. */
export async function checkInstallation(
  settings: SmokeSettings,
  signal: AbortSignal,
): Promise<{ checks: CheckResult[]; warnings: Issue[] }> {
  const home = homeFolder();
  const warnings = await clearAbandoned(home);
  const scratch = await makeScratch(home);
  try {
    return { checks: await checkIn(scratch, settings, signal, warnings), warnings };
  } finally {
    warnings.push(...(await scratch.clear()));
  }
}
