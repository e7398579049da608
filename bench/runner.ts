import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { runPipeline } from "../lib/ops/pipelines/run.ts";
import { getRun } from "../lib/ops/runs/get.ts";
import type { Run } from "../lib/ops/types.ts";
import { countLiveRunners } from "../lib/store/installation/runners.ts";
import { onlyRow } from "../lib/store/values.ts";
import { interfaceFor, writeJsonl } from "./data.ts";
import { assertCount, type Measure, type Result, ROOTLINE, type Setting } from "./measure.ts";
import { COMPANY, type ScratchStore, scratchStore } from "./scratch-store.ts";

const PIPELINES = 200;
const RECORDS_EACH = 1000;
const PRESSES = 9;

/** How long it takes for a condition to hold. */
async function timeUntil(
  holds: () => Promise<boolean>,
  everyMs: number,
  started = performance.now(),
): Promise<Measure> {
  while (!(await holds())) {
    if (performance.now() - started > 300_000) throw new Error("The runner did not get there within five minutes.");
    await sleep(everyMs);
  }
  return { seconds: (performance.now() - started) / 1000, megabytes: 0, stdout: "" };
}

async function startRunners({ sql, url }: ScratchStore, count: number): Promise<AsyncDisposable> {
  const env = { ...process.env, DATABASE_URL: url, ROOTLINE_LOG_LEVEL: "error" };
  const children = Array.from({ length: count }, () =>
    spawn(process.execPath, [ROOTLINE, "runner"], { env, stdio: ["ignore", "ignore", "inherit"] }),
  );
  const closed = children.map((child) => once(child, "close"));
  await timeUntil(async () => (await countLiveRunners(sql)) === count, 100);
  return {
    async [Symbol.asyncDispose]() {
      for (const child of children) child.kill();
      await Promise.all(closed);
    },
  };
}

export async function benchButton({ folder }: Setting): Promise<Result[]> {
  const input = await writeJsonl(join(folder, "input.jsonl"), 50_000);
  await using store = await scratchStore();
  await using _runner = await startRunners(store, 1);
  const ours: Measure[] = [];
  for (let press = 0; press < PRESSES; press++) {
    const pipeline = `mes-${press}`;
    await store.add(interfaceFor(pipeline, { kind: "jsonl", input }));
    const pressed = performance.now();
    const { id } = await runPipeline(store.session, { company: COMPANY, pipeline });
    const run = (): Promise<Run> => getRun(store.session, { company: COMPANY, run: id });
    ours.push(await timeUntil(async () => (await run()).counts.read > 0, 5, pressed));
    await timeUntil(async () => (await run()).status === "succeeded", 50);
  }
  return [
    {
      work: "Run button to first committed batch",
      ours,
      note: `the runner's first run: ${ours[0]?.seconds.toFixed(2)} s`,
    },
  ];
}

/** The worst minute: every schedule is due in the same instant. */
async function timeSlots(input: string, runners: number, slots: number): Promise<Measure[]> {
  await using store = await scratchStore();
  const { sql } = store;
  for (let index = 0; index < PIPELINES; index++)
    await store.add(interfaceFor(`p${index}`, { kind: "jsonl", input }), { every: "1m" });
  await sql`update pipelines set next_run_at = null`;
  await using _runners = await startRunners(store, runners);
  const count = async (status: string): Promise<number> =>
    onlyRow(await sql`select count(*) from runs where status = ${status}`).count;
  const times: Measure[] = [];
  for (let slot = 1; slot <= slots; slot++) {
    await sql`update pipelines set next_slot_at = now(), next_run_at = now()`;
    times.push(
      await timeUntil(async () => (await count("succeeded")) + (await count("failed")) >= slot * PIPELINES, 100),
    );
  }
  assertCount("Failed runs", await count("failed"), 0);
  return times;
}

export async function benchSchedules({ folder, repeats }: Setting): Promise<Result[]> {
  const input = await writeJsonl(join(folder, "input.jsonl"), RECORDS_EACH);
  const results: Result[] = [];
  for (const runners of [1, 2]) {
    const work = `${PIPELINES} one-minute schedules of ${RECORDS_EACH.toLocaleString("en")} records, ${runners === 1 ? "one runner" : "two runners"}`;
    results.push({
      work,
      ours: await timeSlots(input, runners, repeats),
      note: "from the slot to the end of its last run",
    });
  }
  return results;
}
