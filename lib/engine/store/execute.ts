import { connect, type Sql } from "../../../db/connect.ts";
import { describeError, RootlineError } from "../../base/errors.ts";
import type { Counts } from "../../record/counts.ts";
import type { SourceContext } from "../../sources/source.ts";
import { explainStoreError } from "../../store/failures.ts";
import { findPipelineById } from "../../store/pipelines/select.ts";
import { analyseLog } from "../../store/records/append.ts";
import { findRun, type Run } from "../../store/runs/select.ts";
import { type Ending, finishRun, Writer, writerLost } from "../../store/runs/writer.ts";
import { readPipeline } from "./read-pipeline.ts";
import { RunWatch } from "./watch.ts";

export interface ExecuteOptions extends Pick<SourceContext, "pushed"> {
  /** Its reason's code decides how the run ends. */
  signal: AbortSignal;
  /** Whether a continuous pipeline may keep reading. Otherwise it drains what is there. */
  mayFollow?: boolean;
  onStart?(run: Run, isContinuous: boolean): void;
  onProgress?(counts: Counts): void;
}

const VERSIONS_WORTH_ANALYSING = 20_000;
const BULK_QUERY_SECONDS = 300;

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
