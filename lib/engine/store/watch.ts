import { setTimeout as sleep } from "node:timers/promises";
import type { Sql } from "../../../db/connect.ts";
import { type Issue, RootlineError } from "../../base/errors.ts";
import { beatRun } from "../../store/runs/heartbeat.ts";
import { type Writer, writerLost } from "../../store/runs/writer.ts";

const BEAT_MS = 500;
const MOST_WARNINGS = 50;

/** Keeps a run's heartbeat and warnings in the store, and aborts when the store says that the run should stop. */
export class RunWatch implements AsyncDisposable {
  readonly warnings: Issue[] = [];
  private readonly stopRun = new AbortController();
  private readonly stopWatch = new AbortController();
  private readonly watching: Promise<void>;

  constructor(sql: Sql, writer: Writer, isContinuous: boolean) {
    this.watching = this.watch(sql, writer, isContinuous);
  }

  get signal(): AbortSignal {
    return this.stopRun.signal;
  }

  readonly warn = (issue: Issue): void => {
    const isRepeat = this.warnings.some(({ code, path }) => code === issue.code && path === issue.path);
    if (!isRepeat && this.warnings.length < MOST_WARNINGS) this.warnings.push(issue);
  };

  private async watch(sql: Sql, writer: Writer, isContinuous: boolean): Promise<void> {
    while (await sleep(BEAT_MS, true, { signal: this.stopWatch.signal }).catch(() => false)) {
      try {
        const beat = await beatRun(sql, writer.runId, this.warnings);
        if (!beat || (await writer.isCutOff(sql))) {
          this.stopRun.abort(writerLost());
          await writer.abandon();
        } else if (beat.cancelRequested) this.stopRun.abort(new RootlineError("CANCELLED", "The run was cancelled."));
        else if (isContinuous && beat.shouldYield)
          this.stopRun.abort(new RootlineError("YIELDED", "The run made way."));
      } catch {
        // A missed beat is no reason to stop: if the database is really gone, the writer finds out.
      }
    }
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.stopWatch.abort();
    await this.watching;
  }
}
