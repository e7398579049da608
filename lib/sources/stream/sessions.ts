import { addAbortListener } from "node:events";
import type { Issue } from "../../base/errors.ts";
import { type Backoff, backoffDelay, TransientError, wait } from "../../base/retry.ts";
import type { Batch, Source, SourceContext } from "../source.ts";

const BACKOFF: Backoff = { base_delay_ms: 200, max_delay_ms: 15_000, jitter_percent: 20 };
const MAX_ATTEMPTS = 5;

/** After this long without its broker, a continuous read fails, so that the outage shows as a failed run. */
const MAX_OUTAGE_MINUTES = 5;

/** A session of a continuous read that lasted this long was healthy, even if it had no messages. */
const HEALTHY_MS = 60_000;

/** How long a cancel waits for a step that should not be left half done. */
const GRACE_MS = 2000;

const STARTED_KEY = "stream_started";

/**
 * One connection's worth of reading. Its first batch is empty and only pins the position, which also tells the broker
 * of a commit whose acknowledgement was lost. `lose` reports messages that were gone before they could be read.
 */
export type Session = (lose: (issue: Issue) => void) => AsyncGenerator<Batch, void, void>;

/** Whether a person reset the checkpoint. The position that the broker remembers must then be ignored. */
export function wasReset({ store, checkpoint, memory }: SourceContext): boolean {
  return store !== undefined && checkpoint === null && memory.get(STARTED_KEY) === true;
}

/** Gives `step` a signal that aborts a little later than `signal` does. */
export async function withGrace<Result>(
  signal: AbortSignal,
  step: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const late = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const listener = addAbortListener(signal, () => {
    timer = setTimeout(() => late.abort(signal.reason), GRACE_MS);
  });
  try {
    return await step(late.signal);
  } finally {
    listener[Symbol.dispose]();
    clearTimeout(timer);
  }
}

/** An acknowledgement that meets a passing fault ends the session, and not the run: its batch is committed already. */
async function* acknowledged(batch: Batch, { memory, store }: SourceContext): AsyncGenerator<Batch, void, void> {
  let fault: TransientError | undefined;
  async function acknowledge(): Promise<void> {
    if (store && !memory.get(STARTED_KEY)) await memory.set(STARTED_KEY, true);
    await batch.acknowledge?.().catch((error: unknown) => {
      if (!(error instanceof TransientError)) throw error;
      fault = error;
    });
  }
  yield batch.acknowledge ? { ...batch, acknowledge } : batch;
  if (fault) throw fault;
}

/**
 * Reads through one session after another. A drain gives up after a few failures in a row. So does a continuous read
 * that has never got through, since a wrong address must not look like a quiet stream.
 */
export async function* reconnecting(context: SourceContext, session: Session): Source {
  const follows = context.mode === "follow";
  let incomplete: string | undefined;
  let hasConnected = false;
  let failures = 0;
  let failingSince = 0;

  function lose(issue: Issue): void {
    context.warn(issue);
    incomplete ??= issue.message;
  }

  for (;;) {
    let connectedAt: number | undefined;
    try {
      for await (const batch of session(lose)) {
        hasConnected = true;
        connectedAt ??= performance.now();
        if (batch.items.length > 0 || batch.filtered) failures = 0;
        yield* acknowledged(batch, context);
      }
      if (!follows) return { whole: false, incomplete };
    } catch (error) {
      context.signal.throwIfAborted();
      if (!(error instanceof TransientError)) throw error;
      const wasHealthy = follows && connectedAt !== undefined && performance.now() - connectedAt > HEALTHY_MS;
      failures = wasHealthy ? 1 : failures + 1;
      if (failures === 1) failingSince = performance.now();
      const isLongOutage = performance.now() - failingSince > MAX_OUTAGE_MINUTES * 60_000;
      if (follows && hasConnected ? isLongOutage : failures >= MAX_ATTEMPTS) {
        throw new TransientError(error.code, `${error.message} Gave up after ${failures} attempts.`, { cause: error });
      }
      context.warn({ code: "STREAM_RECONNECTING", path: null, message: `${error.message} Connecting again.` });
      await wait(Math.max(backoffDelay(failures, BACKOFF), error.retryAfterMs), context.signal);
    }
  }
}

export function unfitCheckpoint(what: string): Issue {
  return {
    code: "CHECKPOINT_IGNORED",
    path: null,
    message: `The checkpoint is not one of the ${what}, so it is ignored.`,
  };
}
