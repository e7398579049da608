import { expect, test } from "vitest";
import { discardDeadLetter } from "../../lib/ops/dead-letters/discard.ts";
import { fixDeadLetter } from "../../lib/ops/dead-letters/fix.ts";
import { listHealth } from "../../lib/ops/health/list.ts";
import { addPipeline } from "../../lib/ops/pipelines/add.ts";
import { getRecord } from "../../lib/ops/records/get.ts";
import { getRetention, setRetention } from "../../lib/ops/retention/retention.ts";
import { listRuns } from "../../lib/ops/runs/list.ts";
import { applyDueRetention } from "../../lib/store/retention/apply.ts";
import { startApi } from "../support/http.ts";
import { numbered, sinkFor, useSinkSession } from "../support/sinks.ts";
import { filePipeline, pipelineHandle, runnerFor } from "../support/store.ts";

const session = useSinkSession();

/** Makes all that a pipeline has done so far older by that much. */
async function age({ id }, interval) {
  const { sql } = session.store;
  const by = sql`${interval}::text::interval`;
  await sql`update batches set committed_at = committed_at - ${by} where pipeline_id = ${id}`;
  await sql`update runs set finished_at = finished_at - ${by}, counted = true where pipeline_id = ${id}`;
  await sql`update dead_letters set closed_at = closed_at - ${by}, first_seen_at = first_seen_at - ${by} where pipeline_id = ${id}`;
}

async function retain({ ref: { company } }, policy) {
  await setRetention(session, { company, ...policy });
  await applyDueRetention(session.store.sql, new AbortController().signal);
  return (await getRetention(session, { company })).removed;
}

async function history(lots, id = "1") {
  const { versions } = await getRecord(session, { ...lots.ref, id });
  return versions.items.map(({ payload }) => (payload ? JSON.parse(payload.text).v : "deleted"));
}

async function withVersions(values, contract = {}) {
  const lots = await filePipeline(session, contract);
  for (const v of values) await lots.load([{ id: 1, v }]);
  return lots;
}

const batchCount = async ({ id }) => (await session.store.sql`select from batches where pipeline_id = ${id}`).count;

test("by age, a version goes once it has been replaced that long, and a latest one or a tombstone never", async () => {
  const lots = await filePipeline(session, { detect_deletes: true });
  await lots.load([
    { id: 1, v: 1 },
    { id: 2, v: 1 },
    { id: 3, v: 1 },
  ]);
  await lots.load([
    { id: 1, v: 2 },
    { id: 3, v: 1 },
  ]);
  await age(lots, "40 days");
  await lots.load([
    { id: 1, v: 3 },
    { id: 3, v: 1 },
  ]);
  await age(lots, "2 days");
  expect(await retain(lots, {})).toBeNull();
  expect(await retain(lots, { versions: { max_age: "30d" } })).toMatchObject({ versions: 2 });
  expect([await history(lots), await history(lots, "2"), await history(lots, "3")]).toEqual([[3, 2], ["deleted"], [1]]);
  expect(
    (
      await lots.load([
        { id: 1, v: 3 },
        { id: 2, v: 1 },
        { id: 3, v: 1 },
      ])
    ).counts,
  ).toMatchObject({ unchanged: 2, new: 1 });
});

test("an age that could mean minutes or months is refused", async () => {
  await expect(retain(await filePipeline(session), { versions: { max_age: "6m" } })).rejects.toMatchObject({
    issues: [{ path: "/versions/max_age" }],
  });
});

test("by count, each record keeps its newest earlier versions, and all that were replaced in the last hour", async () => {
  const lots = await withVersions([1, 2, 3, 4]);
  await retain(lots, { versions: { max_count: 2 } });
  expect(await history(lots)).toEqual([4, 3, 2, 1]);
  await age(lots, "2 hours");
  await retain(lots, { versions: { max_count: 2 } });
  expect(await history(lots)).toEqual([4, 3, 2]);
});

test("a log longer than one step is swept whole by the runner, and no other company's", async () => {
  const [lots, other] = [await filePipeline(session), await withVersions([1, 2])];
  await lots.load(numbered(2500, { v: 1 }));
  await lots.load(numbered(2500, { v: 2 }));
  for (const pipeline of [lots, other]) await age(pipeline, "2 days");
  const { company } = lots.ref;
  await setRetention(session, { company, versions: { max_age: "1d" } });
  await runnerFor(session);
  await expect
    .poll(() => getRetention(session, { company }), { timeout: 30_000 })
    .toMatchObject({ removed: { versions: 2500 } });
  expect(await lots.payloads()).toHaveLength(2500);
  expect(await history(other)).toEqual([2, 1]);
});

test("what a sink has yet to read or has set aside stays", async () => {
  const lots = await withVersions([1, "bad", 3]);
  await age(lots, "2 days");
  const api = await startApi(({ body }) => ({ status: body.includes('"bad"') ? 422 : 200 }));
  const sink = await sinkFor(session, lots, { kind: "webhook", url: api.url });
  await retain(lots, { versions: { max_age: "1d" } });
  expect(await history(lots)).toEqual([3, "bad", 1]);
  await sink.deliver();
  await retain(lots, { versions: { max_age: "1d" } });
  expect(await history(lots)).toEqual([3, "bad"]);
});

test("what a merge has yet to read stays", async () => {
  const lots = await withVersions([1]);
  const { company } = lots.ref;
  const driver = { kind: "merge", merge: { mode: "join", inputs: [{ pipeline: "lots" }] } };
  await addPipeline(session, { company, document: { name: "view", version: "v1", driver }, approve: true });
  const view = pipelineHandle(session, company, "view");
  await view.run();
  await lots.load([{ id: 1, v: 2 }]);
  await age(lots, "2 days");
  expect(await retain(lots, { versions: { max_age: "1d" } })).toMatchObject({ versions: 0 });
  await view.run();
  expect(await retain(lots, { versions: { max_age: "1d" } })).toMatchObject({ versions: 1 });
  expect(await view.payloads()).toEqual(['{"id":1,"v":2}']);
});

test("closed dead letters go, but not an open one, a fix, or one that the source still sends", async () => {
  const lots = await filePipeline(session, { required_paths: ["/v"] });
  await lots.load(numbered(4));
  const [open, fixed, gone, stillSent] = (await lots.deadLetters()).map(({ id }) => id);
  await fixDeadLetter(session, { company: lots.ref.company, id: fixed, text: '{"id":2,"v":1}' });
  await lots.replay({ ids: [fixed] });
  for (const id of [gone, stillSent]) await discardDeadLetter(session, { company: lots.ref.company, id });
  await lots.load([{ id: 4 }]);
  await age(lots, "2 days");
  expect(await retain(lots, { dead_letters: { max_age: "3d" } })).toMatchObject({ deadLetters: 0 });
  await retain(lots, { dead_letters: { max_age: "1d" } });
  const left = await session.store.sql`select id from dead_letters where pipeline_id = ${lots.id} order by id`;
  expect(left.map(({ id }) => id)).toEqual([open, fixed, stillSent]);
});

test("old runs go with the batches that nothing names, and records, dead letters and health still open", async () => {
  const lots = await filePipeline(session, { required_paths: ["/v"] });
  await lots.load([{ id: 1, v: 1 }]);
  await lots.load([{ id: 2 }]);
  for (let again = 0; again < 3; again++) await lots.load([{ id: 1, v: 1 }]);
  await session.store.sql`update runs set counted = true`;
  expect(await retain(lots, { runs: { max_count: 1 } })).toMatchObject({ runs: 0 });
  await age(lots, "2 days");
  expect(await retain(lots, { runs: { max_count: 4 } })).toMatchObject({ runs: 1 });
  expect(await retain(lots, { runs: { max_age: "1h" } })).toMatchObject({ runs: 3 });

  expect((await listRuns(session, lots.ref)).items).toHaveLength(1);
  expect(await batchCount(lots)).toBe(3);
  expect(await history(lots)).toEqual([1]);
  expect(await lots.deadLetters()).toHaveLength(1);
  expect(await listHealth(session, { company: lots.ref.company })).toMatchObject([
    { lastRun: { status: "succeeded" } },
  ]);
});

test("a replay is still superseded after the run that re-read its record was removed", async () => {
  const lots = await filePipeline(session, { required_paths: ["/v"] });
  for (const record of [{ id: 1, v: 1 }, { id: 1 }, { id: 1, v: 1 }, { id: 2, v: 1 }]) await lots.load([record]);
  await age(lots, "2 days");
  expect(await retain(lots, { runs: { max_count: 1 } })).toMatchObject({ runs: 3 });
  await lots.revise({});
  await lots.replay();
  expect(await history(lots)).toEqual([1]);
});
