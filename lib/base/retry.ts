import { setTimeout as sleep } from "node:timers/promises";
import { RootlineError } from "./errors.ts";

export interface Backoff {
  base_delay_ms: number;
  max_delay_ms: number;
  jitter_percent: number;
}

export interface RetryPolicy extends Backoff {
  max_attempts: number;
}

export const DEFAULT_RETRY: RetryPolicy = {
  max_attempts: 3,
  base_delay_ms: 100,
  max_delay_ms: 2000,
  jitter_percent: 20,
};

/** A longer timer would fire at once. */
export const MAX_TIMER_MS = 2 ** 31 - 1;

/** A failure that another attempt may not meet. No other error is retried. */
export class TransientError extends RootlineError {
  /** How long the other side asked to be left alone. */
  readonly retryAfterMs: number;

  constructor(code: string, message: string, details: { cause?: unknown; retryAfterMs?: number } = {}) {
    super(code, message, { cause: details.cause });
    this.retryAfterMs = details.retryAfterMs ?? 0;
  }
}

/** The wait after the given number of failures in a row: it doubles up to the cap, and is then spread by the jitter. */
export function backoffDelay(failures: number, { base_delay_ms, max_delay_ms, jitter_percent }: Backoff): number {
  const delay = Math.min(base_delay_ms * 2 ** (failures - 1), max_delay_ms);
  return Math.round(delay * (1 + ((Math.random() * 2 - 1) * jitter_percent) / 100));
}

/** Waits, or throws the signal's reason as soon as it aborts. */
export async function wait(milliseconds: number, signal: AbortSignal): Promise<void> {
  await sleep(Math.min(milliseconds, MAX_TIMER_MS), undefined, { signal }).catch(() => signal.throwIfAborted());
}

/** Calls `attempt` until it succeeds, throws anything but a `TransientError`, or has used up its attempts. */
export async function retrying<Result>(
  policy: RetryPolicy,
  signal: AbortSignal,
  attempt: () => Promise<Result>,
): Promise<Result> {
  for (let attempts = 1; ; attempts++) {
    signal.throwIfAborted();
    try {
      return await attempt();
    } catch (error) {
      signal.throwIfAborted();
      if (!(error instanceof TransientError) || policy.max_attempts === 1) throw error;
      if (attempts >= policy.max_attempts) {
        const { code, message, cause, retryAfterMs } = error;
        throw new TransientError(code, `${message} Gave up after ${attempts} attempts.`, { cause, retryAfterMs });
      }
      await wait(Math.max(backoffDelay(attempts, policy), error.retryAfterMs), signal);
    }
  }
}
