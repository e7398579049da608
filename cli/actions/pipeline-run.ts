import { createReadStream } from "node:fs";
import { basename } from "node:path";
import { fileError } from "../../lib/base/errors.ts";
import { executeHere } from "../../lib/engine/store/execute-here.ts";
import { replayDeadLetters } from "../../lib/ops/dead-letters/replay.ts";
import { runPipeline } from "../../lib/ops/pipelines/run.ts";
import type { Session } from "../../lib/ops/session.ts";
import type { Run } from "../../lib/ops/types.ts";
import { uploadToPipeline } from "../../lib/ops/uploads/upload.ts";
import { COUNT_NAMES } from "../../lib/record/counts.ts";
import type { ReplayFlags } from "../commands/pipeline.ts";
import type { JsonFlag } from "../flags.ts";
import { interruptSignal } from "../interrupt.ts";
import { note, print, warn } from "../print.ts";
import { showProgress } from "../progress.ts";
import { report } from "../report.ts";
import { withSession } from "../session.ts";

function listCounts(counts: [string, number][]): string {
  return counts.map(([name, count]) => `${count.toLocaleString("en")} ${name}`).join(", ");
}

function printRun({ id, status, counts, tallies }: Run): void {
  const shown = COUNT_NAMES.filter((name) => name === "read" || counts[name] > 0);
  const more = Object.keys(tallies).length > 0 ? ` (${listCounts(Object.entries(tallies))})` : "";
  print(`Run ${id} ${status}: ${listCounts(shown.map((name) => [name, counts[name]]))}${more}.`);
}

async function execute(queue: (session: Session) => Promise<Run>, flags: JsonFlag): Promise<void> {
  const signal = interruptSignal();
  const run = await withSession(async (session) => {
    const { id, pipeline } = await queue({ ...session, executesRuns: true });
    const progress = showProgress(pipeline);
    const onWait = (): void => note(`Waiting for the run of ${pipeline} that is going on.`);
    return executeHere(session.store, id, { signal, onWait, onProgress: progress.update }).finally(progress.clear);
  });
  run.warnings.forEach(warn);
  report(flags, run, printRun);
  if (run.error) note(`${run.status === "failed" ? "Error" : "Warning"}: ${run.error.message}`);
  if (run.status === "failed" || run.status === "cancelled") process.exitCode = 1;
}

export function run(company: string, pipeline: string, flags: JsonFlag): Promise<void> {
  return execute((session) => runPipeline(session, { company, pipeline }), flags);
}

async function* contentOf(path: string): AsyncGenerator<Buffer> {
  try {
    yield* createReadStream(path);
  } catch (error) {
    throw fileError("read", path, error);
  }
}

export function upload(company: string, pipeline: string, path: string, flags: JsonFlag): Promise<void> {
  const file = { filename: basename(path), content: contentOf(path) };
  return execute((session) => uploadToPipeline(session, { company, pipeline, ...file }), flags);
}

export function replay(company: string, pipeline: string, flags: ReplayFlags): Promise<void> {
  const { id: ids, code, path } = flags;
  return execute((session) => replayDeadLetters(session, { company, pipeline, ids, code, path }), flags);
}
