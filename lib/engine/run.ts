import type { Contract } from "../record/contract.ts";
import { addCounts, type Counts, zeroCounts } from "../record/counts.ts";
import type { Outcome } from "../record/outcome.ts";
import type { Batch, ReadResult, Source } from "../sources/source.ts";

/** Where checked batches go: files, the store, or a preview. */
export interface Target {
  /**
   * Takes a batch with one outcome for each of its items, and gives its counts. Calls never overlap.
   * A batch that has `acknowledge` must be durable when this resolves.
   */
  commit(batch: Batch, outcomes: Outcome[]): Promise<Counts>;
  /** Resolves when the commit in flight has mostly waiting left to do. Reading ahead before that would only delay it. */
  whenWaiting?(): Promise<void>;
}

export interface RunPlan {
  /** Opens the source. The signal aborts on cancel, and also when a commit fails. */
  open(signal: AbortSignal): Source;
  contract: Contract;
  target: Target;
  signal?: AbortSignal;
  /** Called with the totals after each commit. */
  onProgress?(counts: Counts): void;
}

export interface RunResult extends ReadResult {
  counts: Counts;
}

/**
 * The one run loop: source, contract, target. The next batch is read and checked while the last one commits.
 * Whatever goes wrong, the commit in flight ends and the source is closed before this settles.
 */
export async function run({ open, contract, target, signal, onProgress }: RunPlan): Promise<RunResult> {
  const failure = new AbortController();
  const stop = signal ? AbortSignal.any([signal, failure.signal]) : failure.signal;
  const source = open(stop);
  let counts = zeroCounts();
  let committing = Promise.resolve();

  async function commit(batch: Batch, outcomes: Outcome[]): Promise<void> {
    counts = addCounts(counts, await target.commit(batch, outcomes));
    onProgress?.(counts);
    await batch.acknowledge?.();
  }

  try {
    for (;;) {
      stop.throwIfAborted();
      const next = await source.next();
      if (next.done) {
        await committing;
        stop.throwIfAborted();
        return { ...next.value, counts };
      }
      const batch = next.value;
      const outcomes = await contract.check(batch.items, batch.metadata);
      await committing;
      stop.throwIfAborted();
      committing = commit(batch, outcomes).catch((error: unknown) => failure.abort(error));
      await (batch.acknowledge ? committing : target.whenWaiting?.());
    }
  } catch (error) {
    await committing;
    await source.return({ whole: false }).catch(() => {});
    throw stop.aborted ? stop.reason : error;
  }
}
