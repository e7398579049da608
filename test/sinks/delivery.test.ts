import { expect, test } from "vitest";
import { deliver } from "../../lib/engine/deliver/deliver.ts";
import { deletePipeline } from "../../lib/ops/pipelines/delete.ts";
import { addSink } from "../../lib/ops/sinks/add.ts";
import { pauseSink, resumeSink } from "../../lib/ops/sinks/pause.ts";
import { rewindSink } from "../../lib/ops/sinks/rewind.ts";
import { discardSetAside, retrySetAside } from "../../lib/ops/sinks/set-aside.ts";
import { leaseDueSinks } from "../../lib/store/sinks/lease.ts";
import { startApi } from "../support/http.ts";
import { numbered, sinkFor, useSinkSession } from "../support/sinks.ts";
import { filePipeline, runnerFor } from "../support/store.ts";

const session = useSinkSession();
const PATIENT = { timeout: 30_000 };

/** A webhook sink. `judge(records)` gives a status, or nothing for 200. */
async function receiverFor(lots, judge = () => {}, settings = {}) {
  const taken = [];
  const api = await startApi(async ({ body }) => {
    const { records } = JSON.parse(body);
    const status = (await judge(records)) ?? 200;
    if (status === 200) taken.push(...records);
    return { status };
  });
  const sink = await sinkFor(session, lots, { kind: "webhook", url: api.url, ...settings });
  return { ...sink, api, taken, seqs: () => taken.map(({ seq }) => seq) };
}

async function loaded(records, options = {}) {
  const lots = await filePipeline(session, {}, options);
  await lots.load(records);
  return lots;
}

const refuseBad = (records) => (records.some(({ payload }) => payload.data.bad) ? 422 : 200);

test("a route picks pipelines, none means all, and pipelines take turns", async () => {
  const lots = await loaded(numbered(4));
  const { company } = lots.ref;
  const all = await receiverFor(lots, undefined, { name: "all", batch_size: 2 });
  const some = await receiverFor(lots, undefined, { name: "some", pipelines: ["lots"] });
  await loaded(numbered(3), { company, name: "later" });
  await loaded(numbered(1));
  await all.deliver();
  expect(all.taken.map(({ pipeline, seq }) => `${pipeline}${seq}`).join(" ")).toBe(
    "lots1 lots2 later1 later2 lots3 lots4 later3",
  );
  expect(some.taken.map(({ pipeline }) => pipeline)).toEqual(["lots", "lots", "lots", "lots"]);
});

test("a version keeps its id when it is sent again, and a new pipeline of the same name has others", async () => {
  const lots = await loaded(numbered(1));
  const sink = await receiverFor(lots);
  await sink.deliver();
  await sink.call(rewindSink);
  await sink.deliver();
  await deletePipeline(session, { ...lots.ref, confirm: "lots" });
  await loaded(numbered(1), { company: lots.ref.company });
  await sink.deliver();
  const [first, again, other] = sink.taken;
  expect(again).toEqual(first);
  expect(other.seq).toBe(1);
  expect(other.version_id).not.toBe(first.version_id);
});

test("a rewind to a time sends only what was stored since, and never skips ahead", async () => {
  const lots = await loaded(numbered(2));
  await session.store.sql`update batches set committed_at = now() - interval '3 hours' where pipeline_id = ${lots.id}`;
  await lots.load(numbered(3));
  const sink = await receiverFor(lots);
  expect(await sink.call(rewindSink, { since: "2h" })).toMatchObject({ lag: 3 });
  await sink.deliver();
  expect(await sink.call(rewindSink, { since: "2h", pipeline: "lots" })).toMatchObject({ lag: 1 });
  await sink.deliver();
  expect(sink.seqs()).toEqual([1, 2, 3, 3]);
  await expect(sink.call(rewindSink, { since: "2026-03-01 08:00" })).rejects.toMatchObject({
    issues: [{ path: "/since" }],
  });
});

test("a refused record is set aside, and its retry never follows a newer version", async () => {
  const lots = await loaded([{ id: 1 }, { id: 2, bad: true }, { id: 3, bad: true }, { id: 4, bad: true }, { id: 5 }]);
  let judge = refuseBad;
  const sink = await receiverFor(lots, (records) => judge(records));
  await lots.load([{ id: 2 }]);
  expect(await sink.deliver()).toMatchObject({ status: "caught_up", setAside: 3 });
  const aside = await sink.setAside();
  expect(aside.map(({ recordId, superseded }) => [recordId, superseded])).toEqual([
    ["4", false],
    ["3", false],
    ["2", true],
  ]);

  await sink.call(retrySetAside, { ids: [aside[1].id] });
  expect(await sink.deliver()).toMatchObject({ status: "caught_up", setAside: 3 });
  await sink.call(discardSetAside, { ids: [aside[0].id] });
  judge = () => 200;
  await sink.call(retrySetAside);
  expect(await sink.deliver()).toMatchObject({ setAside: 0, delivered: 4 });
  expect(sink.seqs()).toEqual([1, 5, 6, 3]);
});

test("a sink that refuses everything is failing, and sets no more aside however often it is tried", async () => {
  const lots = await loaded(numbered(30));
  let status = 400;
  const sink = await receiverFor(lots, () => status, { max_refusals: 3 });
  await sink.deliver();
  expect(await sink.deliver()).toMatchObject({
    status: "failing",
    setAside: 3,
    lag: 27,
    lastError: { code: "SINK_REFUSES_ALL" },
  });
  status = 200;
  expect(await sink.deliver()).toMatchObject({ status: "caught_up", delivered: 27 });
  await sink.call(rewindSink);
  expect(await sink.deliver()).toMatchObject({ setAside: 0, delivered: 57 });
});

test.each([
  ["pause", pauseSink, 2],
  ["rewind", rewindSink, 4],
])("a %s wins over the batch that is under way", async (_, verb, lag) => {
  const lots = await loaded(numbered(4));
  const sink = await receiverFor(
    lots,
    async () => {
      if (sink.api.requests.length === 2) await sink.call(verb);
    },
    { batch_size: 2 },
  );
  expect(await sink.deliver()).toMatchObject({ lag, lastError: null });
  await sink.call(resumeSink);
  expect(await sink.deliver()).toMatchObject({ lag: 0 });
});

test("a lease keeps others out until it expires, and its old holder then sends nothing", async () => {
  const { sql } = session.store;
  const sink = await receiverFor(await loaded(numbered(2)));
  const [frozen] = await leaseDueSinks(sql);
  expect(await leaseDueSinks(sql)).toHaveLength(0);
  await sql`update sinks set lease_until = lease_until - interval '11 seconds'`;
  const [next] = await leaseDueSinks(sql);
  const options = { signal: new AbortController().signal, lingerMs: 0 };
  await deliver(sql, frozen, options);
  expect(sink.seqs()).toEqual([]);
  expect(await leaseDueSinks(sql)).toHaveLength(0);
  await deliver(sql, next, options);
  expect(sink.seqs()).toEqual([1, 2]);
});

test("under two runners a sink that hangs delays no other, and catches up when it is back", async () => {
  const lots = await loaded(numbered(50));
  const back = Promise.withResolvers();
  const dead = await receiverFor(lots, () => back.promise, { name: "dead", timeout_ms: 600_000 });
  const live = await receiverFor(lots, undefined, { name: "live", batch_size: 5 });
  await Promise.all([runnerFor(session), runnerFor(session)]);
  await expect.poll(() => dead.api.requests.length, PATIENT).toBe(1);
  await lots.load(numbered(60));
  await expect.poll(live.status, PATIENT).toMatchObject({ lag: 0, delivered: 60 });
  expect(await dead.status()).toMatchObject({ lag: 60, waitingSince: expect.any(Date) });

  back.resolve();
  await expect.poll(dead.status, PATIENT).toMatchObject({ lag: 0 });
  const everyOnce = numbered(60).map(({ id }) => id);
  expect([live.seqs(), dead.seqs()]).toEqual([everyOnce, everyOnce]);
});

test.each([
  [{ kind: "webhok" }, "/kind", 'Did you mean "webhook"?'],
  [{ kind: "stdout", pipelines: ["lot"] }, "/pipelines/0", 'Did you mean "lots"?'],
  [{ kind: "webhook", url: "example.com" }, "/url", "not a URL"],
  [{ kind: "nats", servers: ["localhost"], subject: "a.>" }, "/subject", "not a subject"],
  [{ kind: "postgres", connection: "host=db", table: "t", columns: { seq: "/seq" } }, "/columns/seq", "already"],
  [{ kind: "postgres", connection: "host=db", table: "t".repeat(64) }, "/table", "63 bytes"],
])("%j is refused at its place", async (settings, path, text) => {
  const { company } = (await filePipeline(session)).ref;
  await expect(addSink(session, { company, document: { name: "out", ...settings } })).rejects.toMatchObject({
    issues: [{ path, message: expect.stringContaining(text) }],
  });
});
