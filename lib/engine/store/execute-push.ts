import { setTimeout as sleep } from "node:timers/promises";
import type { Sql } from "../../../db/connect.ts";
import { RootlineError } from "../../base/errors.ts";
import type { PushedRecords } from "../../sources/push/body.ts";
import type { Batch, SourceContext } from "../../sources/source.ts";
import { findPushKey, type PushKey, savePushKey, type UsedKey } from "../../store/push/keys.ts";
import { withdrawRun } from "../../store/push/withdraw.ts";
import { queueRun } from "../../store/runs/queue.ts";
import { findRun, type Run } from "../../store/runs/select.ts";
import { type ExecuteOptions, executeRun } from "./execute.ts";

const RETRY_MS = 50;

interface Store {
  sql: Sql;
  url: string;
}

export interface Push {
  pipelineId: number;
  startedBy: string;
  records: PushedRecords;
  idempotencyKey: string | undefined;
  /** Ends the wait for the pipeline's writer, with its reason. It does not stop a run that has started. */
  patience: AbortSignal;
}

export interface PushOutcome {
  run: Run;
  /** The key had been used, and `run` is the one that stored its records then. */
  isRepeat: boolean;
}

function outcomeOf(run: Run | undefined, isRepeat: boolean): PushOutcome {
  if (run) return { run, isRepeat };
  throw new RootlineError("PIPELINE_NOT_FOUND", "The pipeline was deleted meanwhile.", { kind: "not_found" });
}

async function repeatOf(sql: Sql, used: UsedKey, { hash }: PushedRecords): Promise<PushOutcome> {
  if (used.bodyHash === hash) return outcomeOf(await findRun(sql, used.runId), true);
  const message = "This Idempotency-Key was used for other records. Give each new push a key of its own.";
  throw new RootlineError("IDEMPOTENCY_KEY_REUSED", message, { kind: "conflict" });
}

async function executeInTurn(
  store: Store,
  runId: number,
  options: ExecuteOptions,
  patience: AbortSignal,
): Promise<Run | undefined> {
  for (;;) {
    const run = (await executeRun(store, runId, options)) ?? (await findRun(store.sql, runId));
    if (run?.status !== "queued") return run;
    if (patience.aborted) {
      await withdrawRun(store.sql, runId);
      throw patience.reason;
    }
    await sleep(RETRY_MS);
  }
}

/** Stores pushed records in a run of their own, in this process. The key commits with them. */
export async function executePush(store: Store, push: Push): Promise<PushOutcome> {
  const { sql } = store;
  const { pipelineId, startedBy, records, idempotencyKey, patience } = push;
  const key: PushKey | undefined =
    idempotencyKey === undefined ? undefined : { pipelineId, key: idempotencyKey, bodyHash: records.hash };
  let used = key && (await findPushKey(sql, key));
  if (used) return repeatOf(sql, used, records);

  const { id: runId } = await queueRun(sql, { pipelineId, startedBy, attached: true });
  let wasRead = false;
  async function* pushed({ warn }: SourceContext): AsyncGenerator<Batch> {
    // Only now, with the writer held, can no other process be about to commit the same key.
    used = key && (await findPushKey(sql, key));
    if (used) return await withdrawRun(sql, runId);
    wasRead = true;
    records.warnings.forEach(warn);
    yield { ...records.batch, alsoCommit: key && ((transaction) => savePushKey(transaction, key, runId)) };
  }
  const run = await executeInTurn(store, runId, { signal: new AbortController().signal, pushed }, patience);
  if (used) return repeatOf(sql, used, records);
  // A run may be cancelled after its one commit, and one whose driver was changed meanwhile has read something else.
  if (!run || (wasRead && (run.status === "succeeded" || run.counts.read > 0))) return outcomeOf(run, false);
  throw new RootlineError("PUSH_FAILED", `Nothing of this push was stored. Look at run ${runId}, and push again.`);
}
