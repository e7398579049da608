import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { plural } from "../../../base/plural.ts";
import { replayDeadLetters } from "../../dead-letters/replay.ts";
import { getPipeline } from "../../pipelines/list.ts";
import { failure, skip } from "../result.ts";
import {
  add,
  awaitRun,
  type Bench,
  type Dataset,
  events,
  expectCounts,
  expectRecords,
  expectRun,
  MOST_RUNS,
  numbered,
  numbersTo,
  payloadsOf,
  strictInterface,
} from "./bench.ts";
import { SYSTEMS } from "./databases.ts";

async function writeLines({ folder }: Bench, name: string, data: Dataset): Promise<string> {
  const path = join(folder, `${name}.jsonl`);
  await writeFile(path, payloadsOf(data).join("\n"));
  return path;
}

/** A stream from a file, read by its schedule alone, which then ends. */
export async function checkSchedule(bench: Bench): Promise<string> {
  const { COMPLEX_STREAM_RECORD_COUNT: count, COMPLEX_INTERVAL_RUNS: runs } = bench.settings;
  if (runs > MOST_RUNS) throw failure(`ROOTSYS_COMPLEX_INTERVAL_RUNS is over the limit of ${MOST_RUNS}. Lower it.`);
  const data = events("stream", count);
  const mvp_input = await writeLines(bench, "stream", data);
  const kafka = {
    brokers: ["unused"],
    topic: "events",
    group_id: "check",
    format: "json",
    mode: "mvp_file",
    mvp_input,
  };
  const document = strictInterface("schedule", { kind: "stream", stream: { source: "kafka", kafka } }, "/event_id");
  await add(bench, "schedule", document, { every: "1s", max_runs: runs });
  for (const number of numbersTo(runs)) {
    const counts = number === 1 ? { read: count, new: count } : { read: count, unchanged: count };
    expectCounts(await awaitRun(bench, "schedule", number), counts);
  }
  const { nextRunAt } = await getPipeline(bench.session, { company: bench.company, pipeline: "schedule" });
  if (nextRunAt) throw failure(`The schedule did not end after ${plural(runs, "run")}.`);
  return `${plural(runs, "run")} of ${await expectRecords(bench, "schedule", data)}.`;
}

/** A contract rejects every record, and a replay under a corrected one recovers them without the source. */
export async function checkReplay(bench: Bench): Promise<string> {
  const { session, company, settings } = bench;
  const { COMPLEX_REPLAY_INTERFACE_NAME: name, COMPLEX_REPLAY_INTERFACE_VERSION: version } = settings;
  const ref = { company, pipeline: "replay" };
  const data = events("replay", settings.COMPLEX_REPLAY_INPUT_COUNT);
  const { count } = data;
  const driver = { kind: "jsonl", input: await writeLines(bench, "replay", data) };
  await add(bench, "replay", strictInterface("replay", driver, "/absent"));
  await expectRun(bench, "replay", 1, { read: count, rejected: count });
  await writeFile(driver.input, "");
  await add(bench, "replay", { ...strictInterface(name, driver, "/event_id"), version });
  await replayDeadLetters(session, ref);
  expectCounts(await awaitRun(bench, "replay", 2), { read: count, new: count });
  const { openDeadLetters } = await getPipeline(session, ref);
  if (openDeadLetters > 0) throw failure(`The replay left ${plural(openDeadLetters, "dead letter")} open.`);
  return `${await expectRecords(bench, "replay", data)}, rejected and then recovered under ${name} ${version}.`;
}

/** Joins the two SQLite pipelines by lot. Nobody asks for its run. */
export async function checkMerge(bench: Bench, hasInputs: boolean): Promise<string> {
  if (!hasInputs) throw skip("It reads the SQLite pipelines, which failed.");
  const { settings } = bench;
  const id = (number: number): string => numbered("LOT", number);
  function payload(number: number): string {
    const systems = SYSTEMS.filter(({ setting }) => number <= settings[setting]);
    const fields = systems.map(({ field, prefix }) => [field, numbered(prefix, number)]);
    return JSON.stringify({ lot_id: id(number), ...Object.fromEntries(fields) });
  }
  const count = Math.max(...SYSTEMS.map(({ setting }) => settings[setting]));
  const merge = { mode: "join", inputs: SYSTEMS.map(({ pipeline }) => ({ pipeline, key_paths: ["/lot_id"] })) };
  await add(bench, "merge", { name: "merge", version: "v1", driver: { kind: "merge", merge } });
  expectCounts(await awaitRun(bench, "merge", 1), { read: count, new: count });
  return `${await expectRecords(bench, "merge", { count, id, payload })}, joined from two pipelines.`;
}
