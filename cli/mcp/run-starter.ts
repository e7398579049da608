import type { Store } from "../../db/connect.ts";
import { describeError, RootlineError } from "../../lib/base/errors.ts";
import { wait } from "../../lib/base/retry.ts";
import { executeHere } from "../../lib/engine/store/execute-here.ts";
import { countRunners } from "../../lib/ops/health/runners.ts";
import { getRun } from "../../lib/ops/runs/get.ts";
import type { Session } from "../../lib/ops/session.ts";
import type { Run } from "../../lib/ops/types.ts";
import { note } from "../print.ts";

/** Less than the minute after which clients commonly give up on a call. */
const WAIT_MS = 30_000;
const LOOK_MS = 200;

/** Leaves a run to a runner if one is alive, and else executes it here, until it is disposed of. */
export class RunStarter implements AsyncDisposable {
  private readonly store: Store;
  private readonly closing = new AbortController();
  private readonly executing = new Set<Promise<unknown>>();

  constructor(store: Store) {
    this.store = store;
  }

  /** Gives the run as it has ended, or as it stands after a while. */
  async start(session: Session, company: string, queue: (session: Session) => Promise<Run>): Promise<Run> {
    const executesRuns = (await countRunners(session, {})).live === 0;
    let run = await queue({ ...session, executesRuns });
    if (executesRuns) this.execute(run.id);
    for (const deadline = performance.now() + WAIT_MS; !run.finishedAt && performance.now() < deadline; ) {
      await wait(LOOK_MS, this.closing.signal);
      run = await getRun(session, { company, run: run.id });
    }
    return run;
  }

  private execute(runId: number): void {
    const execution = executeHere(this.store, runId, { signal: this.closing.signal })
      .catch((error: unknown) => note(`Error: Run ${runId}: ${describeError(error)}`))
      .finally(() => this.executing.delete(execution));
    this.executing.add(execution);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.closing.abort(new RootlineError("INTERRUPTED", "The client went away."));
    await Promise.all(this.executing);
  }
}
