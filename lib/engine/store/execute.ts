import { connect, type Sql } from "../../../db/connect.ts";
import { describeError, RootlineError } from "../../base/errors.ts";
import { contractHash } from "../../interface/interface.ts";
import type { Counts } from "../../record/counts.ts";
import { openSource } from "../../sources/open.ts";
import { parseInterface } from "../../sources/parse-interface.ts";
import type { SourceContext } from "../../sources/source.ts";
import { assertApproved } from "../../store/companies/approvals.ts";
import { explainStoreError } from "../../store/failures.ts";
import { findPipelineById, type Pipeline } from "../../store/pipelines/select.ts";
import { analyseLog } from "../../store/records/append.ts";
import { findRun, type Run } from "../../store/runs/select.ts";
import { type Ending, finishRun, Writer, writerLost } from "../../store/runs/writer.ts";
import { watchingForDrift } from "../drift/watch.ts";
import { companyReach } from "../reach/company-reach.ts";
import { type RunResult, run as runLoop, type Target } from "../run.ts";
import { decideRead } from "./decide-read.ts";
import { unseenRecords, whyNoDeletes } from "./deletions.ts";
import { moveLetters } from "./move-letters.ts";
import { Replay } from "./replay.ts";
import { companyContext, companyContract, storedMemory } from "./setting.ts";
import { openStandIn } from "./stand-in.ts";
import { StoreTarget } from "./target.ts";
import { RunWatch } from "./watch.ts";

export interface ExecuteOptions extends Pick<SourceContext, "pushed"> {
  /** Its reason's code decides how the run ends. */
  signal: AbortSignal;
  /** Whether a continuous pipeline may keep reading. Otherwise it drains what is there. */
  mayFollow?: boolean;
  onStart?(run: Run, isContinuous: boolean): void;
  onProgress?(counts: Counts): void;
}

interface Execution extends Pick<ExecuteOptions, "signal" | "onProgress" | "pushed"> {
  sql: Sql;
  /** For the queries whose time grows with the data. */
  bulk: Sql;
  run: Run;
  pipeline: Pipeline;
  writer: Writer;
  watch: RunWatch;
  isContinuous: boolean;
}

const VERSIONS_WORTH_ANALYSING = 20_000;
const BULK_QUERY_SECONDS = 300;

async function readPipeline({
  sql,
  bulk,
  run,
  pipeline,
  writer,
  watch,
  isContinuous,
  signal,
  onProgress,
  pushed,
}: Execution): Promise<RunResult> {
  if (run.kind === "discard" || run.kind === "reopen") return moveLetters(run, writer, signal);
  const { id: pipelineId, companyId } = pipeline;
  const spec = await parseInterface(pipeline.document);
  await assertApproved(sql, companyId, spec, "Approve it in the company's settings.");
  const contract = await companyContract(sql, companyId, spec);
  const identity = { source: pipeline.name, interface: { name: spec.name, version: spec.version } };
  const selection = run.selection ?? undefined;
  const isMerge = spec.driver.kind === "merge";

  if (selection && !isMerge) {
    const replay = new Replay(pipelineId);
    const target = new StoreTarget({ writer, identity, isReplay: true, decide: (batch) => replay.decide(batch) });
    return runLoop({ open: () => replay.read(bulk, selection), contract, target, signal, onProgress });
  }

  const target = new StoreTarget({
    writer,
    identity,
    isReplay: false,
    decide: (batch) => decideRead(batch, pipelineId, contract),
    warnOfRepeatedId: isContinuous || isMerge ? undefined : watch.warn,
  });
  const context = await companyContext(
    {
      sql: bulk,
      companyId,
      pipelineId,
      contractHash: contractHash(spec),
      replay: selection,
      uploadId: run.uploadId ?? undefined,
    },
    {
      checkpoint: writer.startCheckpoint,
      mode: isContinuous ? "follow" : "drain",
      memory: await storedMemory(sql, pipelineId),
      reach: await companyReach(sql, companyId, { settings: spec.driver, trusted: pipeline.trusted }),
      warn: watch.warn,
      pushed,
    },
  );
  const open = run.uploadId === null || "upload" in spec.driver ? openSource : openStandIn;
  const read = (into: Target): Promise<RunResult> =>
    runLoop({ open: (stop) => open(spec, { ...context, signal: stop }), contract, target: into, signal, onProgress });
  // A merge's fields change only when its inputs' do, which is reported there.
  const watched = { sql, pipelineId, runId: run.id, rules: spec, isContinuous, warn: watch.warn };
  const result = await (isMerge ? read(target) : watchingForDrift(watched, target, read));

  if (spec.detect_deletes) {
    const obstacle = whyNoDeletes(result, target.tallies.unreadable ?? 0);
    if (obstacle) watch.warn(obstacle);
    else await runLoop({ open: () => unseenRecords(bulk, writer), contract, target, signal });
  }
  return result;
}

function endingOf(failure: unknown): Omit<Ending, "warnings"> {
  const error = explainStoreError(failure);
  const code = error instanceof RootlineError ? error.code : "UNEXPECTED_ERROR";
  if (code === "YIELDED") return { status: "succeeded", error: null };
  if (code === "CANCELLED" || code === "INTERRUPTED") return { status: "cancelled", error: null };
  if (code === "STORE_UNREACHABLE") return endingOf(writerLost());
  const message = describeError(error);
  return { status: code === "RUNNER_STOPPED" ? "incomplete" : "failed", error: { code, message } };
}

/**
 * Executes a queued run to its end, whatever that is, and gives it as it ended.
 * Undefined when it cannot start now: another run has its pipeline, or it no longer waits.
 */
export async function executeRun(
  { sql, url }: { sql: Sql; url: string },
  runId: number,
  options: ExecuteOptions,
): Promise<Run | undefined> {
  const run = await findRun(sql, runId);
  const writer = run?.status === "queued" ? await Writer.open(url, run) : undefined;
  if (!run || !writer) return undefined;
  // It connects only when it is used, and ends with the writer, so that no query outlasts a lost run.
  const bulk = connect(url, { max: 2, query_timeout: BULK_QUERY_SECONDS });
  writer.lost.addEventListener("abort", () => void bulk.end({ timeout: 0 }));
  try {
    const pipeline = await findPipelineById(sql, run.pipelineId);
    if (!pipeline) return undefined;
    const isContinuous = Boolean(
      options.mayFollow && run.kind === "read" && pipeline.schedule?.continuous && !pipeline.paused,
    );
    await using watch = new RunWatch(sql, writer, isContinuous);
    options.onStart?.(run, isContinuous);
    const signal = AbortSignal.any([options.signal, watch.signal, writer.lost]);
    const ending = await readPipeline({
      sql,
      bulk,
      run,
      pipeline,
      writer,
      watch,
      isContinuous,
      signal,
      onProgress: options.onProgress,
      pushed: options.pushed,
    }).then(
      ({ incomplete }): Omit<Ending, "warnings"> =>
        incomplete
          ? { status: "incomplete", error: { code: "INCOMPLETE", message: incomplete } }
          : { status: "succeeded", error: null },
      endingOf,
    );
    await finishRun(sql, runId, { ...ending, warnings: watch.warnings });
  } finally {
    await Promise.all([writer.close(), bulk.end({ timeout: 0 })]);
  }
  const ended = await findRun(sql, runId);
  // Autovacuum makes up for an analysis that fails or takes too long.
  if ((ended?.endSeq ?? 0) - writer.startSeq >= VERSIONS_WORTH_ANALYSING) await analyseLog(sql).catch(() => {});
  return ended;
}
