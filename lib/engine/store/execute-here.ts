import { setTimeout as sleep } from "node:timers/promises";
import type { Store } from "../../../db/connect.ts";
import { RootlineError } from "../../base/errors.ts";
import { requestCancel } from "../../store/runs/cancel.ts";
import { beatRun } from "../../store/runs/heartbeat.ts";
import { reapRuns } from "../../store/runs/reap.ts";
import { findRun, type Run } from "../../store/runs/select.ts";
import { type ExecuteOptions, executeRun } from "./execute.ts";

const RETRY_MS = 250;

export interface ExecuteHereOptions extends ExecuteOptions {
  /** Called once, if the pipeline is busy. */
  onWait?(): void;
}

/** Executes an attached run in this process, after waiting for its pipeline to be free. It needs no runner. */
export async function executeHere(store: Store, runId: number, options: ExecuteHereOptions): Promise<Run> {
  const { sql } = store;
  for (let attempt = 0; ; attempt++) {
    if (options.signal.aborted) await requestCancel(sql, runId);
    const run = (await executeRun(store, runId, options)) ?? (await findRun(sql, runId));
    if (!run)
      throw new RootlineError("PIPELINE_NOT_FOUND", "The pipeline was deleted meanwhile.", { kind: "not_found" });
    if (run.status !== "queued") return run;
    if (attempt === 1) options.onWait?.();
    await beatRun(sql, runId, []);
    await reapRuns(sql, [runId]);
    await sleep(RETRY_MS);
  }
}
