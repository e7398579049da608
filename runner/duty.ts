import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import type { Store } from "../db/connect.ts";
import { describeError } from "../lib/base/errors.ts";

export interface RunnerContext {
  store: Store;
  log: Logger;
  /** Aborts when the runner is asked to stop. */
  signal: AbortSignal;
}

/** Work that every runner repeats. It must be safe for several runners to do it at once. */
export interface Duty {
  name: string;
  everyMs: number;
  perform(context: RunnerContext): Promise<void>;
}

/** Repeats a duty until the runner stops. Rounds never overlap, and a failure is logged once while it lasts. */
export class DutyLoop {
  readonly done: Promise<void>;
  private alarm = new AbortController();

  constructor(duty: Duty, context: RunnerContext) {
    this.done = this.repeat(duty, context);
  }

  /** Starts the next round now, or as soon as the present one ends. */
  wake(): void {
    this.alarm.abort();
  }

  private async repeat(duty: Duty, context: RunnerContext): Promise<void> {
    const { log, signal } = context;
    signal.addEventListener("abort", () => this.wake());
    let lastFailure: string | undefined;
    while (!signal.aborted) {
      this.alarm = new AbortController();
      const failure = await duty.perform(context).then(() => undefined, describeError);
      if (failure && failure !== lastFailure && !signal.aborted)
        log.error({ duty: duty.name, error: failure }, "duty failed");
      lastFailure = failure;
      await sleep(duty.everyMs, undefined, { signal: this.alarm.signal }).catch(() => {});
    }
  }
}
