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
}

/** A target that waits for another process, and uses that time to get the next batch ready. */
export interface StagingTarget {
  /** Does what it can for a batch while the last one commits. What it gives back commits it, as `Target` does. */
  stage(batch: Batch, outcomes: Outcome[]): () => Promise<Counts>;
  /** Resolves when the commit in flight has mostly waiting left to do. Reading ahead before that would only delay it. */
  whenWaiting(): Promise<void>;
}

export interface RunPlan {
  /** Opens the source. The signal aborts on cancel, and also when a commit fails. */
  open(signal: AbortSignal): Source;
  contract: Contract;
  target: Target | StagingTarget;
  signal?: AbortSignal;
  /** Called with the totals after each commit. */
  onProgress?(counts: Counts): void;
}

export interface RunResult extends ReadResult {
  counts: Counts;
}

interface Staged extends Pick<Batch, "acknowledge"> {
  commit(): Promise<Counts>;
}

function commitOf(target: Target | StagingTarget, batch: Batch, outcomes: Outcome[]): Staged["commit"] {
  return "stage" in target ? target.stage(batch, outcomes) : target.commit.bind(target, batch, outcomes);
}

/** Apart from the loop, whose variables would keep a batch's items alive until the next one is ready. */
async function stageNext(source: Source, { contract, target }: RunPlan): Promise<Staged | ReadResult> {
  const next = await source.next();
  if (next.done) return next.value;
  const batch = next.value;
  const outcomes = await contract.check(batch.items, batch.metadata);
  return { commit: commitOf(target, batch, outcomes), acknowledge: batch.acknowledge };
}

/**
 * The one run loop: source, contract, target. The next batch is read and checked while the last one commits.
 * Whatever goes wrong, the commit in flight ends and the source is closed before this settles.
 */
export async function run(plan: RunPlan): Promise<RunResult> {
  const { open, target, signal, onProgress } = plan;
  const failure = new AbortController();
  const stop = signal ? AbortSignal.any([signal, failure.signal]) : failure.signal;
  const source = open(stop);
  let counts = zeroCounts();
  let committing = Promise.resolve();

  async function complete({ commit, acknowledge }: Staged): Promise<void> {
    counts = addCounts(counts, await commit());
    onProgress?.(counts);
    await acknowledge?.();
  }

  try {
    for (;;) {
      stop.throwIfAborted();
      const next = await stageNext(source, plan);
      await committing;
      stop.throwIfAborted();
      if (!("commit" in next)) return { ...next, counts };
      committing = complete(next).catch((error: unknown) => failure.abort(error));
      if (next.acknowledge) await committing;
      else if ("stage" in target) await target.whenWaiting();
    }
  } catch (error) {
    await committing;
    await source.return({ whole: false }).catch(() => {});
    throw stop.aborted ? stop.reason : error;
  }
}
