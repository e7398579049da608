import { Readable } from "node:stream";
import { gzipSync, zstdCompressSync } from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import { revokeInterface } from "../../lib/ops/allowlist/revoke.ts";
import { listHealth } from "../../lib/ops/health/list.ts";
import { addPipeline } from "../../lib/ops/pipelines/add.ts";
import { pausePipeline } from "../../lib/ops/pipelines/pause.ts";
import { runAllPipelines } from "../../lib/ops/pipelines/run-all.ts";
import { schedulePipeline } from "../../lib/ops/pipelines/schedule.ts";
import { pushRecords } from "../../lib/ops/push/push.ts";
import { listRuns } from "../../lib/ops/runs/list.ts";
import { queueRun } from "../../lib/store/runs/queue.ts";
import { WRITER_LOCK } from "../../lib/store/runs/reap.ts";
import { filePipeline, useSession } from "../support/store.ts";
import { pushPipeline } from "./support.ts";

const session = useSession();
const PATIENT = { timeout: 30_000 };
const JSONL = { content_type: "application/x-ndjson" };

const runsOf = async ({ ref }) => (await listRuns(session, ref)).items;
const codeOf = (promise) => promise.then(String, (error) => error.code);

/** Holds the pipeline as another process's writer would. */
async function holdWriter({ id }) {
  const connection = await session.store.sql.reserve();
  await connection`select pg_advisory_lock(${WRITER_LOCK}, ${id})`;
  onTestFinished(() => connection.release());
  return () => connection`select pg_advisory_unlock_all()`;
}

describe("a push", () => {
  test("is stored with its exact digits by the time it answers, with no runner alive", async () => {
    const lots = await pushPipeline(session);
    const record = '{"id":9007199254740993,"qty":1.10,"note":"\\u0000"}';
    expect((await lots.push(`[${record},\n{"id":2}]`)).counts).toMatchObject({ read: 2, new: 2 });
    expect((await lots.push('{\n "id": 2,\n "qty": 1e400\n}')).counts).toMatchObject({ read: 1, changed: 1 });
    expect(await lots.payloads()).toEqual([record, '{"id":2,"qty":1e400}']);
  });

  test("turns a bad line of JSONL into a dead letter, plain or in gzip", async () => {
    const lots = await pushPipeline(session, { required_paths: ["/id"] });
    const body = '\ufeff{"id":1}\r\n{"id":\n{"qty":3}\n{"id":4}';
    expect((await lots.push(body, JSONL)).counts).toMatchObject({ read: 4, new: 2, rejected: 2 });
    expect((await lots.push(gzipSync(body), JSONL)).counts).toMatchObject({ read: 4, unchanged: 2, rejected: 2 });
    const letters = await lots.deadLetters();
    expect(letters.map(({ errors }) => errors[0].code)).toEqual(["INVALID_JSON", "MISSING_REQUIRED_PATH"]);
  });

  test("finds its records at items_pointer, and warns of a wrapper without one", async () => {
    const body = '{"events":[{"id":1},{"id":2}]}';
    const pointed = await pushPipeline(session, { driver: { kind: "push", items_pointer: "/events" } });
    expect((await pointed.push(body)).counts.new).toBe(2);
    expect((await (await pushPipeline(session)).push(body)).warnings).toMatchObject([{ code: "ITEMS_POINTER_UNSET" }]);
  });

  test("is decoded by its charset, or by the driver's encoding", async () => {
    const body = Buffer.from('{"id":"\xb1\xcb"}', "latin1");
    const [plain, gbk] = [
      await pushPipeline(session),
      await pushPipeline(session, { driver: { kind: "push", encoding: "gbk" } }),
    ];
    await plain.push(body, { content_type: "application/json; charset=gbk" });
    await gbk.push(body);
    expect([await plain.payloads(), await gbk.payloads()]).toEqual([['{"id":"彼"}'], ['{"id":"彼"}']]);
  });

  test("is not acknowledged when its pipeline got another driver while it waited", async () => {
    const lots = await filePipeline(session, { driver: { kind: "push" } });
    lots.write([{ id: "from the file" }]);
    const free = await holdWriter(lots);
    const outcome = codeOf(
      pushRecords(session, { ...lots.ref, body: Readable.from([Buffer.from('{"id":1}')]), ...JSONL }),
    );
    await expect.poll(() => runsOf(lots), PATIENT).toHaveLength(1);
    await lots.revise({});
    await free();
    expect(await outcome).toBe("PUSH_FAILED");
  });

  test.each([
    ["an array that is cut off", '[{"id":1},{"id":2', {}, "invalid"],
    ["gzip that is cut off", gzipSync('{"id":1}\n{"id":2}\n').subarray(0, -4), JSONL, "invalid"],
    ["nothing", " ", {}, "invalid"],
    ["zstd", zstdCompressSync("[]"), {}, "invalid"],
    ["a form", "id=1", { content_type: "application/x-www-form-urlencoded" }, "unsupported"],
    ["too many records", "1\n".repeat(50_001), JSONL, "too_large"],
    ["gzip that unpacks past the limit", gzipSync(Buffer.alloc(33 * 2 ** 20, " ")), JSONL, "too_large"],
  ])("of %s is refused whole, and leaves no run", async (_name, body, input, kind) => {
    const lots = await pushPipeline(session);
    await expect(lots.push(body, input)).rejects.toMatchObject({ kind });
    expect([await lots.payloads(), await runsOf(lots)]).toEqual([[], []]);
  });

  test("is refused by a pipeline that is paused, not approved, or of another kind", async () => {
    const [paused, revoked, file] = [
      await pushPipeline(session),
      await pushPipeline(session),
      await filePipeline(session),
    ];
    await pausePipeline(session, paused.ref);
    await revokeInterface(session, { company: revoked.ref.company, name: "lots", version: "v1" });
    const toFile = pushRecords(session, { ...file.ref, body: Readable.from([]), ...JSONL });
    expect(await Promise.all([paused.push("{}"), revoked.push("{}"), toFile].map(codeOf))).toEqual([
      "PIPELINE_PAUSED",
      "CONTRACT_NOT_ALLOWLISTED",
      "NOT_A_PUSH_PIPELINE",
    ]);
  });
});

describe("an idempotency key", () => {
  const key = { idempotency_key: "k-1" };

  test("makes a late retry harmless, and gives the first counts", async () => {
    const lots = await pushPipeline(session);
    const first = await lots.push('{"id":1,"qty":1}', key);
    await lots.push('{"id":1,"qty":2}');
    expect(await lots.push(gzipSync('{"id":1,"qty":1}'), key)).toEqual({ ...first, isRepeat: true });
    expect(await lots.payloads()).toEqual(['{"id":1,"qty":2}']);
  });

  test("is refused with other records until it expires", async () => {
    const lots = await pushPipeline(session);
    await lots.push('{"id":1}', key);
    expect(await codeOf(lots.push('{"id":2}', key))).toBe("IDEMPOTENCY_KEY_REUSED");
    await session.store
      .sql`update push_keys set used_at = used_at - interval '24 hours' where pipeline_id = ${lots.id}`;
    expect(await lots.push('{"id":2}', key)).toMatchObject({ isRepeat: false, counts: { new: 1 } });
  });

  test("stores once when two processes get it at the same time", async () => {
    const lots = await pushPipeline(session);
    // Another copy of the module has turns of its own, as another process would.
    const other = await import("../../lib/ops/push/push.ts?other");
    const free = await holdWriter(lots);
    const pushes = [lots.push('{"id":1}', key), lots.push('{"id":1}', key, other.pushRecords)];
    await expect.poll(() => runsOf(lots), PATIENT).toHaveLength(2);
    await free();
    const receipts = await Promise.all(pushes);
    expect(receipts.map(({ isRepeat }) => isRepeat).sort()).toEqual([false, true]);
    expect(receipts).toMatchObject([{ counts: { new: 1 } }, { counts: { new: 1 } }]);
    expect(await runsOf(lots)).toHaveLength(1);
  });

  test("is still free after a push that died in its commit", async () => {
    const { sql } = session.store;
    const lots = await pushPipeline(session);
    const dying = await sql.begin(async (blocker) => {
      await blocker`lock table batches in exclusive mode`;
      const outcome = codeOf(lots.push('[{"id":1},{"id":2}]', key));
      const blocked = () => sql`
        select pg_terminate_backend(pid) from pg_stat_activity
        where datname = current_database() and application_name = 'rootline writer' and wait_event_type = 'Lock'`;
      await expect.poll(blocked, PATIENT).toHaveLength(1);
      return { outcome };
    });
    expect([await dying.outcome, await lots.payloads()]).toEqual(["PUSH_FAILED", []]);
    expect(await lots.push('[{"id":1},{"id":2}]', key)).toMatchObject({ isRepeat: false, counts: { new: 2 } });
  });
});

describe("under load", () => {
  test("pushes to one pipeline take turns, and none is lost", async () => {
    const lots = await pushPipeline(session);
    const receipts = await Promise.all(Array.from({ length: 8 }, (_, id) => lots.push(`{"id":${id}}`)));
    expect(receipts.map(({ counts }) => counts.new)).toEqual(Array(8).fill(1));
    expect((await lots.status()).recordCount).toBe(8);
  });

  test("a push that cannot get its turn is told to come back, and leaves no trace", async () => {
    const lots = await pushPipeline(session);
    const free = await holdWriter(lots);
    const codes = await Promise.all([1, 2, 3].map((id) => codeOf(lots.push(`{"id":${id}}`, { wait_ms: 100 }))));
    expect([codes, await runsOf(lots)]).toEqual([Array(3).fill("OVERLOADED"), []]);
    await free();
    expect((await lots.push('{"id":1}')).counts.new).toBe(1);
  });

  test("one company's unfinished bodies fill only its own room, and give it back", async () => {
    const [greedy, other] = [await pushPipeline(session), await pushPipeline(session)];
    const [arrived, hangUp] = [[Promise.withResolvers(), Promise.withResolvers()], Promise.withResolvers()];
    async function* stalled(index) {
      yield Buffer.alloc(32 * 2 ** 20);
      arrived[index].resolve();
      await hangUp.promise;
      throw new Error("The client went away.");
    }
    const slow = [0, 1].map((index) => codeOf(greedy.push("", { body: stalled(index) })));
    await Promise.all(arrived.map(({ promise }) => promise));
    expect(await codeOf(greedy.push('{"id":1}'))).toBe("OVERLOADED");
    expect((await other.push('{"id":1}')).counts.new).toBe(1);
    hangUp.resolve();
    await Promise.all(slow);
    expect((await greedy.push('{"id":1}')).counts.new).toBe(1);
  });
});

describe("a push pipeline", () => {
  test("cannot be run or scheduled, and Run all leaves it out", async () => {
    const lots = await pushPipeline(session);
    expect(await codeOf(lots.run())).toBe("PUSH_ONLY");
    await expect(schedulePipeline(session, { ...lots.ref, schedule: { every: "5m" } })).rejects.toMatchObject({
      issues: [{ code: "SCHEDULE_NOT_FOR_PUSH" }],
    });
    expect(await runAllPipelines(session, { company: lots.ref.company })).toEqual({ runs: [] });
  });

  test("drops the schedule that it had as another kind", async () => {
    const lots = await filePipeline(session, {}, { schedule: { every: "1h" } });
    const document = { name: "lots", version: "v2", driver: { kind: "push" } };
    const saved = await addPipeline(session, { company: lots.ref.company, document, approve: true });
    expect(saved).toMatchObject({ schedule: null, nextRunAt: null });
  });

  test("refuses the keys that are about reading again", async () => {
    await expect(pushPipeline(session, { detect_deletes: true })).rejects.toMatchObject({
      issues: [{ code: "PUSH_DETECT_DELETES_CONFLICT" }],
    });
  });

  test("is never overdue", async () => {
    const { sql } = session.store;
    const lots = await pushPipeline(session);
    const { id } = await queueRun(sql, { pipelineId: lots.id, startedBy: "test", attached: true });
    await sql`update runs set queued_at = now() - interval '1 hour' where id = ${id}`;
    expect(await listHealth(session, { company: lots.ref.company })).toMatchObject([{ health: { findings: [] } }]);
  });
});
