import { rmSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { RootlineError } from "../../lib/base/errors.ts";
import { deletePipeline } from "../../lib/ops/pipelines/delete.ts";
import { runPipeline } from "../../lib/ops/pipelines/run.ts";
import { getRun } from "../../lib/ops/runs/get.ts";
import { zeroCounts } from "../../lib/record/counts.ts";
import { BATCH_ITEMS } from "../../lib/sources/source.ts";
import { reapRuns } from "../../lib/store/runs/reap.ts";
import { Writer } from "../../lib/store/runs/writer.ts";
import { filePipeline, useSession } from "../support/store.ts";

const session = useSession();
const TOTAL = BATCH_ITEMS * 3;
const many = Array.from({ length: TOTAL }, (_, id) => (id % 100 === 0 ? { id } : { id, qty: id }));
const nothing = {
  headSeq: 0,
  recordsAdded: 0,
  deadLettersOpened: 0,
  checkpoint: undefined,
  counts: zeroCounts(),
  tallies: {},
};

async function openWriter(pipeline) {
  const run = await runPipeline({ ...session, executesRuns: true }, pipeline.ref);
  const writer = await Writer.open(session.store.url, run);
  onTestFinished(() => writer?.close());
  return { writer, status: async () => (await getRun(session, { company: pipeline.ref.company, run: run.id })).status };
}

function endWriters() {
  return session.store.sql`
    select pg_terminate_backend(pid, 5000) from pg_stat_activity
    where datname = current_database() and application_name = 'rootline writer'`;
}

async function expectEverythingOnce(pipeline) {
  expect(await pipeline.status()).toMatchObject({
    recordCount: TOTAL * 0.99,
    headSeq: TOTAL * 0.99,
    openDeadLetters: TOTAL / 100,
  });
  expect(await pipeline.payloads()).toEqual(
    many.filter((record) => record.qty).map((record) => JSON.stringify(record)),
  );
  expect(new Set((await pipeline.deadLetters()).map(({ seenCount }) => seenCount))).toEqual(new Set([1]));
}

test("a pipeline has one writer at a time", async () => {
  const lots = await filePipeline(session);
  const first = await openWriter(lots);
  expect((await openWriter(lots)).writer).toBeUndefined();
  await reapRuns(session.store.sql, []);
  expect(await first.status()).toBe("running");
});

test("a writer that lost its connection cannot commit, and the next takes over at once", async () => {
  const lots = await filePipeline(session);
  const stalled = await openWriter(lots);
  await endWriters();
  await expect(stalled.writer.commit(async () => nothing)).rejects.toThrow();
  expect((await lots.load([{ id: 1 }])).status).toBe("succeeded");
  await expect(stalled.writer.commit(async () => nothing)).rejects.toMatchObject({ code: "PROCESS_LOST" });
  expect(await stalled.status()).toBe("failed");
  expect((await lots.status()).headSeq).toBe(1);
});

test("a run whose writer is gone ends failed with no other run to notice", async () => {
  const { status } = await openWriter(await filePipeline(session));
  await endWriters();
  await reapRuns(session.store.sql, []);
  expect(await status()).toBe("failed");
});

test("a backend that is ended in mid-batch leaves none of that batch, and the next run goes on from the last", async () => {
  const { sql } = session.store;
  const lots = await filePipeline(session, { required_paths: ["/qty"] });
  lots.write(many);
  await sql.unsafe(`
    create function die() returns trigger language plpgsql as 'begin perform pg_terminate_backend(pg_backend_pid()); return new; end';
    create trigger die before insert on record_versions for each row when (new.record_id = '${BATCH_ITEMS + 2501}') execute function die()`);
  const broken = await lots.run();
  await sql`drop function die cascade`;

  expect(broken).toMatchObject({ status: "failed", error: { code: "PROCESS_LOST" } });
  expect(broken.counts.read).toBeGreaterThan(0);
  expect(await lots.payloads()).toHaveLength(broken.counts.new);
  expect(await lots.deadLetters()).toHaveLength(broken.counts.rejected);
  expect((await lots.run()).counts).toMatchObject({ read: TOTAL - broken.counts.read, unchanged: 0 });
  await expectEverythingOnce(lots);
});

test("an interrupted run keeps its batches, and the next reads only the rest", async () => {
  const lots = await filePipeline(session, { required_paths: ["/qty"] });
  lots.write(many);
  const stop = new AbortController();
  const first = await lots.run({
    signal: stop.signal,
    onProgress: () => stop.abort(new RootlineError("INTERRUPTED", "")),
  });
  expect(first.status).toBe("cancelled");
  expect(first.counts.read).toBeLessThan(TOTAL);
  expect((await lots.run()).counts.read).toBe(TOTAL - first.counts.read);
  await expectEverythingOnce(lots);
});

test("runs that are started together take turns", async () => {
  const lots = await filePipeline(session);
  lots.write([{ id: 1 }]);
  const runs = await Promise.all([lots.run(), lots.run(), lots.run()]);
  expect(runs.map(({ counts }) => counts.new).sort()).toEqual([0, 0, 1]);
  runs.sort((left, right) => left.startedAt - right.startedAt);
  expect(runs[1].startedAt >= runs[0].finishedAt && runs[2].startedAt >= runs[1].finishedAt).toBe(true);
});

test("deleting a pipeline fences off its writer and leaves no record behind", async () => {
  const lots = await filePipeline(session);
  await lots.load([{ id: 1 }]);
  const { writer } = await openWriter(lots);
  await deletePipeline(session, { ...lots.ref, confirm: "lots" });
  await expect(writer.commit(async () => nothing)).rejects.toMatchObject({ code: "PROCESS_LOST" });
  expect(await session.store.sql`select from record_versions where pipeline_id = ${lots.id}`).toHaveLength(0);
});

test("a source that cannot be read fails the run with the cause", async () => {
  const lots = await filePipeline(session);
  rmSync(lots.input);
  expect(await lots.run()).toMatchObject({ status: "failed", error: { message: expect.stringContaining(lots.input) } });
});
