import { describe, expect, it, vi } from "vitest";
import { firstRows } from "../../lib/engine/first-rows.ts";
import { inspectSource } from "../../lib/ops/drafts/inspect.ts";
import { previewPipeline } from "../../lib/ops/drafts/preview.ts";
import { reviewInterface } from "../../lib/ops/drafts/review.ts";
import { addPipeline } from "../../lib/ops/pipelines/add.ts";
import { startApi } from "../support/http.ts";
import { filePipeline, newCompany, useSession } from "../support/store.ts";

vi.stubEnv("ROOTLINE_SECRET_KEY", "a key for these tests alone, long enough");
const session = useSession();
const edited = async (lots, keys) => ({ ...(await lots.status()).document, ...keys });

async function everyRow() {
  const { sql } = session.store;
  const tables = await sql`select tablename from pg_tables where schemaname = current_schema order by 1`;
  return Promise.all(tables.map(({ tablename }) => sql`select t::text from ${sql(tablename)} t order by 1`.values()));
}

describe("a preview", () => {
  it("gives the counts of the run that follows, with reasons and examples, and changes no row", async () => {
    const lots = await filePipeline(session, { required_paths: ["/qty"], filter: "id != 4" });
    await lots.load([
      { id: 1, qty: 1 },
      { id: 2, qty: 1 },
    ]);
    lots.write([
      '{"qty":1,"id":1}',
      '{"id":2,"qty":12345678901234567890}',
      { id: 3, qty: 1 },
      { id: 4 },
      { id: 5 },
      "{",
    ]);
    const before = await everyRow();
    const preview = await previewPipeline(session, lots.ref);
    expect(await everyRow()).toEqual(before);

    expect(preview.counts).toMatchObject({ read: 6, new: 1, changed: 1, unchanged: 1, filtered: 1, rejected: 2 });
    expect(preview.reasons.map(({ code }) => code)).toEqual(["MISSING_REQUIRED_PATH", "INVALID_JSON"]);
    expect(preview.examples.find(({ fate }) => fate === "changed")).toMatchObject({
      position: { line: 2 },
      before: { text: '{"id":2,"qty":1}' },
      payload: { text: '{"id":2,"qty":12345678901234567890}' },
    });
    expect((await lots.run()).counts).toEqual(preview.counts);
  });

  it("sees an id come twice across batches, and stops at the sample's end", async () => {
    const lots = await filePipeline(session);
    lots.write(Array.from({ length: 7000 }, (_, n) => ({ id: n % 5500, n })));
    expect(await previewPipeline(session, { ...lots.ref, max_rows: 6000 })).toMatchObject({
      counts: { read: 6000, new: 5500, changed: 500 },
      repeatedIds: { count: 500, first: "0" },
      incomplete: "Only the first 6,000 records were read.",
    });
  });

  it("goes on from the checkpoint, unless it is told to read from the top", async () => {
    const lots = await filePipeline(session, { incremental: { path: "/id" } });
    await lots.load([{ id: 1 }, { id: 2 }, { id: 3 }]);
    expect(await previewPipeline(session, lots.ref)).toMatchObject({ resumed: true, counts: { unchanged: 1 } });
    const fromTop = await previewPipeline(session, { ...lots.ref, from_top: true });
    expect(fromTop).toMatchObject({ resumed: false, counts: { unchanged: 3 } });
  });

  it("says how many open dead letters an edited contract would let through", async () => {
    const lots = await filePipeline(session, { required_paths: ["/a", "/b"] });
    await lots.load([
      { id: 1, a: 1 },
      { id: 2, a: 1 },
      { id: 3, b: 1 },
    ]);
    const document = await edited(lots, { required_paths: ["/a"] });
    const { deadLetters } = await previewPipeline(session, { ...lots.ref, document });
    expect(deadLetters).toEqual({ open: 3, checked: 3, accepted: 2, filtered: 0 });
    expect(await lots.deadLetters({ status: "open" })).toHaveLength(3);
  });

  it("says what other id paths would do to stored records", async () => {
    const lots = await filePipeline(session);
    await lots.load([
      { id: "a", lot: "a" },
      { id: "b", lot: "x" },
      { id: "c", lot: "x" },
    ]);
    expect((await previewPipeline(session, lots.ref)).idChange).toBeNull();
    const document = await edited(lots, { record_id_paths: ["/lot"] });
    const { idChange } = await previewPipeline(session, { ...lots.ref, document });
    expect(idChange).toMatchObject({ before: ["/id"], after: ["/lot"], stored: 3, moved: 2, colliding: 1 });
  });

  it("shows no redacted value, not even of a filtered record", async () => {
    const lots = await filePipeline(session, {
      redact: { hash: ["/badge"] },
      filter: "id != 2",
      required_paths: ["/n"],
    });
    lots.write([1, 2, 3].map((id) => ({ id, badge: "private", ...(id === 1 && { n: 1 }) })));
    const preview = await previewPipeline(session, lots.ref);
    expect(preview.examples).toHaveLength(3);
    expect(JSON.stringify(preview)).not.toContain("private");
  });

  it("leaves a breaker alone, and hides a token that the API echoes", async () => {
    let status = 500;
    const api = await startApi(({ headers }) => ({ status, json: [{ id: 1, sent: headers.authorization }] }));
    const company = await newCompany(session);
    const auth = { kind: "bearer", bearer: { token: "very-secret-token" } };
    const rest = { url: api.url, auth, retry: { max_attempts: 1 }, circuit_breaker: { failure_threshold: 1 } };
    const document = { name: "api", version: "v1", driver: { kind: "rest", rest } };
    await addPipeline(session, { company, document, approve: true });
    const before = await everyRow();
    await expect(previewPipeline(session, { company, pipeline: "api" })).rejects.toThrow("500");
    expect(await everyRow()).toEqual(before);

    status = 200;
    for (const verb of [previewPipeline, inspectSource]) {
      const shown = JSON.stringify(await verb(session, { company, document }));
      expect(shown).toContain("Bearer ");
      expect(shown).not.toContain("very-secret-token");
    }
  });

  it("is an operator's for the pipeline as it is, and an admin's for an edit within the company's reach", async () => {
    const lots = await filePipeline(session);
    lots.write([{ id: 1 }]);
    const as = (role) => ({ ...session, actor: { kind: "token", name: role, company: lots.ref.company, role } });
    expect((await previewPipeline(as("operator"), lots.ref)).counts.new).toBe(1);
    const edit = { ...lots.ref, document: await edited(lots, { required_paths: ["/a"] }) };
    await expect(previewPipeline(as("operator"), edit)).rejects.toMatchObject({ kind: "forbidden" });
    expect((await previewPipeline(as("admin"), edit)).counts.rejected).toBe(1);
    const elsewhere = { company: lots.ref.company, document: edit.document };
    await expect(previewPipeline(as("admin"), elsewhere)).rejects.toMatchObject({ code: "OUT_OF_REACH" });
    await expect(inspectSource(as("admin"), elsewhere)).rejects.toMatchObject({ code: "OUT_OF_REACH" });
  });
});

describe("a sample of a slow source", () => {
  async function sample(items) {
    async function* stalling(signal) {
      yield { metadata: {}, items };
      await new Promise((_, reject) => signal.addEventListener("abort", () => reject(signal.reason)));
    }
    const source = firstRows(stalling, new AbortController().signal, { maxRows: 10, maxMs: 50 });
    await source.next();
    return (await source.next()).value;
  }

  it("ends with what came in time, or fails if nothing did", async () => {
    expect((await sample([{}, {}])).incomplete).toBe("Only the first 2 records were read, as time ran out.");
    await expect(sample([])).rejects.toMatchObject({ code: "SOURCE_TOO_SLOW" });
  });
});

describe("a review", () => {
  it("offers the next free version for a changed contract, or the one that holds it", async () => {
    const lots = await filePipeline(session);
    const first = await edited(lots, {});
    await lots.revise({ required_paths: ["/a"] });
    const review = (keys) => reviewInterface(session, { company: lots.ref.company, document: { ...first, ...keys } });
    expect(await review({})).toMatchObject({ approval: "approved", issues: [] });
    expect(await review({ required_paths: ["/b"] })).toMatchObject({ approval: "pinned", nextVersion: "v3" });
    expect(await review({ required_paths: ["/a"] })).toMatchObject({ approval: "pinned", nextVersion: "v2" });
    expect(await review({ version: "v9" })).toMatchObject({ approval: "needed" });
  });

  it("gives a schedule's next times, and every problem with its place", async () => {
    const company = await newCompany(session);
    const document = { name: "", version: "v1", driver: { kind: "file", input: "a", upload: "b" } };
    const good = await reviewInterface(session, { company, document, schedule: { cron: "0 6 * * *" } });
    expect(good.nextRuns.map((at) => at.getUTCHours())).toEqual([6, 6, 6]);
    expect(good.nextRuns[2] - good.nextRuns[0]).toBe(2 * 86_400_000);
    const bad = await reviewInterface(session, { company, document, schedule: { every: "soon" } });
    expect(bad.issues.map(({ path }) => path)).toEqual(["/name", "/driver/input", "/schedule/every"]);
  });
});

it("does not replace a pipeline when asked to add a new one", async () => {
  const lots = await filePipeline(session);
  const input = { company: lots.ref.company, document: await edited(lots, {}), replace: false };
  await expect(addPipeline(session, input)).rejects.toMatchObject({ code: "PIPELINE_EXISTS" });
});

describe("the review of an edit", () => {
  const changeOf = async (lots, keys) =>
    (await reviewInterface(session, { ...lots.ref, document: await edited(lots, keys) })).contractChange;

  it("counts the stored records that a stricter contract would not take, and which stay after a run", async () => {
    const lots = await filePipeline(session);
    await lots.load([{ id: 1, qty: 1 }, { id: 2 }, { id: 3, qty: 1 }]);
    expect(await changeOf(lots, { version: "v2" })).toBeNull();
    const stricter = { version: "v2", required_paths: ["/qty"], filter: "id != 3" };
    expect(await changeOf(lots, stricter)).toMatchObject({
      stored: 3,
      checked: 3,
      rejected: 1,
      filtered: 1,
      example: { recordId: "2", error: { path: "/qty" } },
    });
    await addPipeline(session, { company: lots.ref.company, document: await edited(lots, stricter), approve: true });
    expect((await lots.run()).counts).toMatchObject({ unchanged: 1, rejected: 1, filtered: 1 });
    expect(await lots.payloads()).toHaveLength(3);
  });

  it("tries a filter on redacted records, unless it reads a value that is gone", async () => {
    const redact = { hash: ["/badge"] };
    const lots = await filePipeline(session, { redact });
    await lots.load([1, 2, 3].map((id) => ({ id, badge: "b" })));
    expect(await changeOf(lots, { redact, filter: "id != 3" })).toMatchObject({ filtered: 1 });
    expect(await changeOf(lots, { redact, filter: "badge = 'b'" })).toMatchObject({ filtered: 0 });
  });

  it("names the paths that stored records hold unredacted, and does not miss a value that was dropped", async () => {
    const lots = await filePipeline(session, { required_paths: ["/pin"], redact: { drop: ["/pin"] } });
    await lots.load([{ id: 1, pin: 1234, badge: "b" }]);
    expect(await changeOf(lots, { redact: { drop: ["/pin"], hash: ["/badge"] } })).toMatchObject({
      rejected: 0,
      newlyRedacted: ["/badge"],
    });
  });
});
