import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { exportRecords } from "../../lib/ops/records/export.ts";
import { listRecords } from "../../lib/ops/records/list.ts";
import { BATCH_ITEMS } from "../../lib/sources/source.ts";
import { filePipeline, useSession } from "../support/store.ts";

const session = useSession();
const numbered = (count, more = {}) => Array.from({ length: count }, (_, id) => ({ id, ...more }));
const codes = (run) => run.warnings.map(({ code }) => code);

async function history(pipeline, recordId) {
  const rows = await session.store.sql`
    select change, payload::text from record_versions
    where pipeline_id = ${pipeline.id} and record_id = ${recordId} order by seq`.values();
  return [...rows];
}

describe("versions", () => {
  test("a second read tells new, changed and unchanged apart, and keeps the earlier version", async () => {
    const lots = await filePipeline(session);
    await lots.load([
      { id: "a", qty: 1 },
      { id: "b", qty: 2 },
    ]);
    const run = await lots.load([
      { id: "a", qty: 1 },
      { id: "b", qty: 3 },
      { id: "c", qty: 4 },
    ]);
    expect(run.counts).toEqual({ read: 3, new: 1, changed: 1, unchanged: 1, filtered: 0, rejected: 0, deleted: 0 });
    expect(await history(lots, "b")).toEqual([
      ["new", '{"id":"b","qty":2}'],
      ["changed", '{"id":"b","qty":3}'],
    ]);
    expect((await lots.status()).recordCount).toBe(3);
  });

  test("key order and white space are no change, but a digit past a double's reach is", async () => {
    const lots = await filePipeline(session);
    await lots.load(['{"id":"a","x":1,"y":[2]}', '{"id":"b","n":9007199254740992}']);
    const run = await lots.load(['{ "y": [ 2 ], "x": 1, "id": "a" }', '{"id":"b","n":9007199254740993}']);
    expect(run.counts).toMatchObject({ unchanged: 1, changed: 1 });
    expect(await lots.payloads()).toEqual(['{"id":"a","x":1,"y":[2]}', '{"id":"b","n":9007199254740993}']);
  });

  test("payloads and ids come back as they were sent", async () => {
    const lots = await filePipeline(session);
    const ids = ["tab\there", "back\\slash\\N", 'quote"{,}', "line\nbreak\r", "NULL", "\\.", " 용접 🍎 "];
    const lines = [
      ...ids.map((id) => JSON.stringify({ id })),
      '{"id":1,"z":1.50,"10":1E3,"2":-0,\t"nul":"a\\u0000b","half":"\\ud83e"}',
    ];
    await lots.load(lines);
    expect(await lots.payloads()).toEqual(lines);
    expect((await lots.envelopes()).map((record) => record.record_id)).toEqual([...ids, "1"]);
    expect((await lots.run()).counts).toMatchObject({ read: 8, unchanged: 8 });
  });

  test.each([
    ["text", 'tab\t"quote" \\ \0', { kind: "Text", data: 'tab\t"quote" \\ \0' }],
    ["binary", Buffer.from([0, 255, 10]), { kind: "Binary", data: { encoding: "base64", data: "AP8K" } }],
  ])("a %s payload is stored whole", async (kind, content, payload) => {
    const lots = await filePipeline(session);
    await lots.revise({ driver: { kind, input: lots.input }, record_id_paths: [] });
    await lots.load(content);
    expect((await lots.envelopes()).map((record) => record.payload)).toEqual([payload]);
  });

  test("an unchanged re-read writes no version, and one range of sightings a batch", async () => {
    const lots = await filePipeline(session);
    await lots.load(numbered(100));
    const run = await lots.run();
    expect(run.endSeq).toBe(100);
    expect(await session.store.sql`select seen::text from batches where run_id = ${run.id}`).toEqual([
      { seen: "{[1,101)}" },
    ]);
  });

  test.each([
    ["one batch", 3],
    ["two batches", BATCH_ITEMS + 1],
  ])("an id that repeats across %s leaves the later one current, with a warning", async (_name, gap) => {
    const lots = await filePipeline(session);
    const run = await lots.load([...numbered(gap), { id: 0, late: true }]);
    expect(run.counts).toMatchObject({ new: gap, changed: 1 });
    expect(codes(run)).toEqual(["RECORD_ID_NOT_UNIQUE"]);
    expect((await lots.payloads()).at(-1)).toBe('{"id":0,"late":true}');
    expect((await lots.status()).recordCount).toBe(gap);
  });

  test("a batch that comes again is unchanged only while its versions are still the latest", async () => {
    const lots = await filePipeline(session, { detect_deletes: true });
    const all = numbered(150);
    await lots.load(all);
    expect((await lots.load(all)).counts).toMatchObject({ unchanged: 150, deleted: 0 });
    await lots.load([{ id: 0, edited: true }, ...all.slice(2)]);
    expect((await lots.load(all)).counts).toMatchObject({ unchanged: 148, changed: 1, new: 1 });
    expect((await lots.load(all)).counts).toMatchObject({ unchanged: 150, deleted: 0 });
    const twice = [{ id: 0, early: true }, ...all];
    await lots.load(twice);
    expect((await lots.load(twice)).counts).toMatchObject({ unchanged: 149, changed: 2 });
    expect((await lots.payloads()).sort()).toEqual(all.map((record) => JSON.stringify(record)).sort());
  });

  test("a repeat with the same content, or a change between runs, gives no warning", async () => {
    const lots = await filePipeline(session);
    expect(codes(await lots.load([{ id: 1 }, { id: 1 }]))).toEqual([]);
    expect(codes(await lots.load([{ id: 1, qty: 2 }]))).toEqual([]);
  });

  test("an export shows the records as they stood when it began", async () => {
    const lots = await filePipeline(session);
    await lots.load([{ id: 1, qty: 1 }]);
    const { bytes } = await exportRecords(session, { ...lots.ref, shape: "payloads" });
    await lots.load([{ id: 1, qty: 2 }, { id: 2 }]);
    expect(Buffer.concat(await Array.fromAsync(bytes)).toString()).toBe('{"id":1,"qty":1}\n');
  });

  test("pages of large records are short, and together hold them all", async () => {
    const lots = await filePipeline(session);
    await lots.load(numbered(5, { blob: "x".repeat(3_000_000) }));
    const pages = [];
    for (let cursor: number | null | undefined; cursor !== null; ) {
      const page = await listRecords(session, { ...lots.ref, cursor });
      pages.push(page.items.map(({ recordId }) => recordId));
      cursor = page.next;
    }
    expect(pages).toEqual([["4", "3"], ["2", "1"], ["0"]]);
  });
});

describe("detect_deletes", () => {
  const rules = { detect_deletes: true, required_paths: ["/qty"] };

  test("marks what a whole read no longer holds, and takes it back as new", async () => {
    const lots = await filePipeline(session, rules);
    await lots.load(numbered(3, { qty: 1 }));
    expect((await lots.load(numbered(2, { qty: 1 }))).counts).toMatchObject({ unchanged: 2, deleted: 1 });
    expect(await lots.payloads()).toHaveLength(2);
    expect((await lots.run()).counts.deleted).toBe(0);
    expect((await lots.load(numbered(3, { qty: 1 }))).counts).toMatchObject({ new: 1, deleted: 0 });
    expect((await history(lots, "2")).map(([change]) => change)).toEqual(["new", "deleted", "new"]);
    expect((await lots.status()).recordCount).toBe(3);
  });

  test("keeps a record whose new version was rejected", async () => {
    const lots = await filePipeline(session, rules);
    await lots.load(numbered(2, { qty: 1 }));
    expect((await lots.load([{ id: 0, qty: 1 }, { id: 1 }])).counts).toMatchObject({ rejected: 1, deleted: 0 });
  });

  test.each([
    ["a line that cannot be read", ['{"id":0,"qty":1}', '{"id":1,"qt']],
    ["an empty file", []],
  ])("deletes nothing after %s, and says why", async (_name, lines) => {
    const lots = await filePipeline(session, rules);
    await lots.load(numbered(2, { qty: 1 }));
    expect(codes(await lots.load(lines))).toContain("DELETES_NOT_DETECTED");
    expect(await lots.payloads()).toHaveLength(2);
  });
});

test("any sequence of reads is counted and stored as a simple model says", async () => {
  const line = fc.oneof(
    {
      weight: 8,
      arbitrary: fc.record({
        id: fc.nat(6),
        qty: fc.option(fc.nat(2), { freq: 5 }),
        test: fc.constantFrom(false, false, true),
      }),
    },
    { weight: 1, arbitrary: fc.constantFrom("{", "nope") },
  );
  const property = fc.asyncProperty(
    fc.array(fc.array(line, { maxLength: 14 }), { minLength: 1, maxLength: 4 }),
    async (reads) => {
      const lots = await filePipeline(session, { required_paths: ["/qty"], filter: "$not(test)" });
      const current = new Map();
      const bad = new Set();
      for (const lines of reads) {
        const counts = { read: lines.length, new: 0, changed: 0, unchanged: 0, filtered: 0, rejected: 0, deleted: 0 };
        for (const record of lines) {
          const text = JSON.stringify(record);
          if (record.test) counts.filtered++;
          else if (record.qty == null) {
            counts.rejected++;
            bad.add(text);
          } else {
            counts[!current.has(record.id) ? "new" : current.get(record.id) === text ? "unchanged" : "changed"]++;
            current.set(record.id, text);
          }
        }
        expect((await lots.load(lines)).counts).toEqual(counts);
      }
      expect((await lots.payloads()).sort()).toEqual([...current.values()].sort());
      expect(await lots.status()).toMatchObject({ recordCount: current.size, openDeadLetters: bad.size });
      expect(await lots.deadLetters()).toHaveLength(bad.size);
    },
  );
  await fc.assert(property, { seed: 20, numRuns: 25 });
});
