import { describeError } from "../lib/base/errors.ts";
import { executeRun } from "../lib/engine/store/execute.ts";
import type { Run } from "../lib/store/runs/select.ts";
import type { RunnerContext } from "./duty.ts";

/** The runs that this runner is executing. */
export class Executor {
  private readonly context: RunnerContext;
  private readonly active = new Map<number, Promise<void>>();

  constructor(context: RunnerContext) {
    this.context = context;
  }

  get runIds(): number[] {
    return [...this.active.keys()];
  }

  /** Resolves when the run's slot is free: at its end, or at once for a continuous run, which would starve the others. */
  async take(runId: number): Promise<void> {
    const { store, log, signal } = this.context;
    if (signal.aborted || this.active.has(runId)) return;
    const slot = Promise.withResolvers<void>();
    function onStart({ id, pipeline, kind }: Run, isContinuous: boolean): void {
      log.info({ run: id, pipeline, kind }, "run started");
      if (isContinuous) slot.resolve();
    }
    const execution = executeRun(store, runId, { signal, mayFollow: true, onStart })
      .then(
        (run) => run && this.logEnd(run),
        (error: unknown) => log.error({ run: runId, error: describeError(error) }, "run lost"),
      )
      .finally(() => {
        this.active.delete(runId);
        slot.resolve();
      });
    this.active.set(runId, execution);
    await slot.promise;
  }

  async finished(): Promise<void> {
    await Promise.all(this.active.values());
  }

  private logEnd({ id, pipeline, status, counts, error, startedAt, finishedAt }: Run): void {
    const fields = {
      run: id,
      pipeline,
      status,
      counts,
      ms: Number(finishedAt) - Number(startedAt),
      error: error?.message,
    };
    this.context.log[status === "failed" ? "error" : "info"](fields, "run ended");
  }
}
