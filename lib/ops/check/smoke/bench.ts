import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { plural } from "../../../base/plural.ts";
import type { SmokeSettings } from "../../../interface/profile-settings.ts";
import type { Schedule } from "../../../interface/schedule.ts";
import type { Counts } from "../../../record/counts.ts";
import { addPipeline } from "../../pipelines/add.ts";
import { runPipeline } from "../../pipelines/run.ts";
import { exportRecords } from "../../records/export.ts";
import { listRuns } from "../../runs/list.ts";
import type { Session } from "../../session.ts";
import type { Run } from "../../types.ts";
import { failure } from "../result.ts";

/** What a scenario works with: a company in a scratch store that a runner serves. */
export interface Bench {
  session: Session;
  company: string;
  /** For the sources' files. */
  folder: string;
  /** The name for whatever is made on another server. It is unique to this check. */
  scratchName: string;
  settings: SmokeSettings;
  signal: AbortSignal;
}

/** The records that a source holds, numbered from 1. A payload is exact JSON text. */
export interface Dataset {
  count: number;
  id(number: number): string;
  payload(number: number): string;
}

const POLL_MS = 100;
const STALL_MS = 120_000;
export const MOST_RUNS = 1000;

/** Values that a careless reader would alter: past a double's digits, and outside ASCII. */
export const LONG_NUMBER = "9007199254740993";
export const FOREIGN_TEXT = "불량 Maß";

export function numbered(prefix: string, number: number): string {
  return `${prefix}-${String(number).padStart(4, "0")}`;
}

export function numbersTo(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index + 1);
}

/** Events with the id `/event_id`, for sources that carry JSON. */
export function events(prefix: string, count: number): Dataset {
  const id = (number: number): string => numbered(prefix, number);
  const rest = `"serial":${LONG_NUMBER},"weight":1.50,"note":"${FOREIGN_TEXT}"`;
  return { count, id, payload: (number) => `{"event_id":${JSON.stringify(id(number))},${rest}}` };
}

export function payloadsOf({ count, payload }: Dataset): string[] {
  return numbersTo(count).map(payload);
}

/** An interface that rejects a record without these id fields. */
export function strictInterface(name: string, driver: object, ...idPaths: string[]): object {
  return { name, version: "v1", driver, payload_format: "json", record_id_policy: "strict", record_id_paths: idPaths };
}

export async function add(bench: Bench, name: string, document: object, schedule?: Schedule): Promise<void> {
  await addPipeline(bench.session, { company: bench.company, name, document, approve: true, schedule });
}

/** Waits for the end of the pipeline's run of that number, from 1. A run that does not succeed fails it. */
export async function awaitRun(bench: Bench, pipeline: string, number: number): Promise<Run> {
  const { session, company, signal } = bench;
  let progress = { state: "", at: 0 };
  for (;;) {
    const { items: runs } = await listRuns(session, { company, pipeline, limit: MOST_RUNS });
    const bad = runs.find(({ finishedAt, status }) => finishedAt && status !== "succeeded");
    if (bad) throw failure(bad.error?.message ?? `A run ended ${bad.status}.`);
    const wanted = runs.at(-number);
    if (wanted?.finishedAt) return wanted;
    const state = JSON.stringify(runs.map(({ id, status, counts }) => [id, status, counts]));
    if (state !== progress.state) progress = { state, at: performance.now() };
    if (performance.now() - progress.at > STALL_MS)
      throw failure(`The runner made no progress on it for ${STALL_MS / 1000} s.`);
    await sleep(POLL_MS, undefined, { signal });
  }
}

/** Every count that is not named must be zero. */
export function expectCounts(run: Run, expected: Partial<Counts>): void {
  const wanted = (name: string): number => expected[name as keyof Counts] ?? 0;
  const wrong = Object.entries(run.counts).filter(([name, count]) => count !== wanted(name));
  if (wrong.length === 0) return;
  throw failure(
    `A run counted ${wrong.map(([name, count]) => `${count} ${name} in place of ${wanted(name)}`).join(", ")}.`,
  );
}

/** Has the runner execute the pipeline's run of that number, and compares its counts. */
export async function expectRun(
  bench: Bench,
  pipeline: string,
  number: number,
  expected: Partial<Counts>,
): Promise<void> {
  await runPipeline(bench.session, { company: bench.company, pipeline });
  expectCounts(await awaitRun(bench, pipeline, number), expected);
}

/** Compares every id and payload in the pipeline's export with the dataset, and says what it saw. */
export async function expectRecords({ session, company }: Bench, pipeline: string, data: Dataset): Promise<string> {
  const missing = new Map(numbersTo(data.count).map((number) => [data.id(number), number]));
  const { bytes } = await exportRecords(session, { company, pipeline });
  for await (const line of createInterface({ input: Readable.from(bytes) })) {
    const id: string = JSON.parse(line).record_id;
    const number = missing.get(id);
    if (number === undefined) throw failure(`The record ${id} was never sent, or is stored twice.`);
    if (!line.includes(`"data":${data.payload(number)}}`)) throw failure(`The record ${id} was altered: ${line}`);
    missing.delete(id);
  }
  const [lost] = missing.keys();
  if (lost !== undefined) throw failure(`${missing.size} of ${data.count} records are missing, such as ${lost}.`);
  return `${plural(data.count, "record")}, ${data.id(1)} to ${data.id(data.count)}`;
}

/** Adds a pipeline, runs it, and finds the whole dataset in it. */
export async function expectLoad(bench: Bench, name: string, document: object, data: Dataset): Promise<string> {
  await add(bench, name, document);
  await expectRun(bench, name, 1, { read: data.count, new: data.count });
  return expectRecords(bench, name, data);
}
