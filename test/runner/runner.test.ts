import { expect, onTestFinished, test } from "vitest";
import { addPipeline } from "../../lib/ops/pipelines/add.ts";
import { pausePipeline, resumePipeline } from "../../lib/ops/pipelines/pause.ts";
import { runPipeline } from "../../lib/ops/pipelines/run.ts";
import { cancelRun } from "../../lib/ops/runs/cancel.ts";
import { getRun } from "../../lib/ops/runs/get.ts";
import { listRuns } from "../../lib/ops/runs/list.ts";
import { countLiveRunners } from "../../lib/store/installation/runners.ts";
import { fireDueSchedules } from "../../lib/store/pipelines/schedule.ts";
import { startRunner } from "../../runner/index.ts";
import { startApi } from "../support/http.ts";
import { filePipeline, runnerFor, useSession } from "../support/store.ts";

const session = useSession();
const eventually = (read) => expect.poll(read, { timeout: 60_000 });
const runsOf = async ({ ref }) => (await listRuns(session, ref)).items.reverse();
const statusesOf = async (pipeline) => (await runsOf(pipeline)).map(({ status }) => status);

/** A pipeline whose every run waits on an API until `release` is called. */
async function heldPipeline() {
  const held = Promise.withResolvers();
  const api = await startApi(() => held.promise.then(() => ({ json: [{ id: 1 }] })));
  onTestFinished(() => held.resolve());
  const pipeline = await filePipeline(session);
  await pipeline.revise({ driver: { kind: "rest", rest: { url: api.url, timeout_ms: 100_000 } } });
  return { ...pipeline, release: held.resolve };
}

test("a run that was queued before any runner started is executed by the first", async () => {
  const lots = await filePipeline(session);
  lots.write([{ id: 1 }, "nope"]);
  const { id } = await runPipeline(session, lots.ref);
  expect((await runPipeline(session, lots.ref)).id).toBe(id);
  expect(await countLiveRunners(session.store.sql)).toBe(0);
  await runnerFor(session);
  expect(await countLiveRunners(session.store.sql)).toBe(1);
  await eventually(() => runsOf(lots)).toMatchObject([{ status: "succeeded", counts: { new: 1, rejected: 1 } }]);
});

test("with three runners, a schedule fires once a slot and ends after its number of runs", async () => {
  await Promise.all([runnerFor(session), runnerFor(session), runnerFor(session)]);
  const pipelines = [
    await filePipeline(session, {}, { schedule: { every: "1s", max_runs: 3 } }),
    await filePipeline(session, {}, { schedule: { cron: "* * * * * *", timezone: "Asia/Seoul", max_runs: 3 } }),
  ];
  for (const pipeline of pipelines) {
    await eventually(pipeline.status).toMatchObject({ nextRunAt: null, activeRun: null });
    const runs = await runsOf(pipeline);
    expect(runs).toMatchObject(Array(3).fill({ status: "succeeded", startedBy: "schedule" }));
    const origin = (await pipeline.status()).schedule.every ? (await pipeline.status()).createdAt : 0;
    expect(new Set(runs.map(({ queuedAt }) => Math.floor((queuedAt - origin) / 1000))).size).toBe(3);
  }
});

test("a paused schedule does not fire until it is resumed", async () => {
  const lots = await filePipeline(session, {}, { schedule: { every: "1h", max_runs: 1 } });
  await pausePipeline(session, lots.ref);
  await session.store.sql.begin(fireDueSchedules);
  expect(await runsOf(lots)).toEqual([]);
  await resumePipeline(session, lots.ref);
  await session.store.sql.begin(fireDueSchedules);
  expect(await statusesOf(lots)).toEqual(["queued"]);
});

test("a second run waits for the first, while other pipelines go ahead", async () => {
  await Promise.all([runnerFor(session), runnerFor(session)]);
  const [held, other] = [await heldPipeline(), await filePipeline(session)];
  await runPipeline(session, held.ref);
  await eventually(() => statusesOf(held)).toEqual(["running"]);
  await runPipeline(session, held.ref);
  await runPipeline(session, other.ref);
  await eventually(() => statusesOf(other)).toEqual(["succeeded"]);
  expect(await statusesOf(held)).toEqual(["running", "queued"]);
  held.release();
  await eventually(() => statusesOf(held)).toEqual(["succeeded", "succeeded"]);
});

test("a waiting run and a running one can both be cancelled, but not one that has ended", async () => {
  await runnerFor(session);
  const held = await heldPipeline();
  const { company } = held.ref;
  const running = await runPipeline(session, held.ref);
  await eventually(() => statusesOf(held)).toEqual(["running"]);
  const waiting = await runPipeline(session, held.ref);
  expect((await cancelRun(session, { company, run: waiting.id })).status).toBe("cancelled");
  await cancelRun(session, { company, run: running.id });
  await eventually(() => statusesOf(held)).toEqual(["cancelled", "cancelled"]);
  await expect(cancelRun(session, { company, run: running.id })).rejects.toMatchObject({ code: "RUN_ENDED" });
});

test("a runner that is stopped ends its runs incomplete, and says why", async () => {
  const runner = await startRunner(session.store);
  const held = await heldPipeline();
  const { id } = await runPipeline(session, held.ref);
  await eventually(() => statusesOf(held)).toEqual(["running"]);
  await runner.stop();
  expect(await getRun(session, { company: held.ref.company, run: id })).toMatchObject({
    status: "incomplete",
    error: { code: "RUNNER_STOPPED" },
  });
});

test("a continuous pipeline whose run failed rests, until it is edited", async () => {
  const events = await filePipeline(session);
  const { company } = events.ref;
  const nats = { servers: ["${UNSET_IN_THIS_TEST}"], stream: "plant", durable: "rootline", format: "json" };
  const add = (changes) => {
    const document = {
      name: "lots",
      version: "live",
      driver: { kind: "stream", stream: { source: "nats", nats: { ...nats, ...changes } } },
    };
    return addPipeline(session, { company, document, approve: true, schedule: { continuous: true } });
  };
  await add({});
  await events.run();
  await session.store.sql.begin(fireDueSchedules);
  expect(await statusesOf(events)).toEqual(["failed"]);
  await add({ durable: "other" });
  await session.store.sql.begin(fireDueSchedules);
  expect(await statusesOf(events)).toEqual(["failed", "queued"]);
});
