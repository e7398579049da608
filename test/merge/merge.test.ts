import { text } from "node:stream/consumers";
import { describe, expect, test } from "vitest";
import { getOrigins } from "../../lib/ops/merges/origins.ts";
import { previewMerge } from "../../lib/ops/merges/preview.ts";
import { deletePipeline } from "../../lib/ops/pipelines/delete.ts";
import { exportKeyed } from "../../lib/ops/records/export-keyed.ts";
import { companyWith, mergeDocument } from "../support/merge.ts";
import { runnerFor, useSession } from "../support/store.ts";

const session = useSession();
const join = (...inputs) => ({ mode: "join", inputs });
const byLot = (pipeline, more = {}) => ({ pipeline, key_paths: ["/lot"], ...more });

describe("a union", () => {
  const sources = { north: [{ id: 1, at: "n" }, { id: 2 }], south: [{ id: 1, at: "s" }, { id: 2 }, { id: 3 }] };
  const union = { mode: "union", inputs: [{ pipeline: "north" }, { pipeline: "south" }] };

  test("keeps every record under an id that names its input", async () => {
    const all = await (await companyWith(session, sources)).merge("all", union);
    expect((await all.run()).tallies).toEqual({ total: 5, written: 5, duplicates: 0 });
    expect(Object.keys(await all.records())).toEqual(["north|1", "north|2", "south|1", "south|2", "south|3"]);
  });

  test.each([
    [undefined, "n"],
    ["last", "s"],
  ])("with dedupe and keep %s has one record an id, and warns that duplicates differed", async (keep, at) => {
    const all = await (await companyWith(session, sources)).merge("all", { ...union, dedupe: true, keep });
    expect(await all.run()).toMatchObject({
      tallies: { total: 5, written: 3, duplicates: 2 },
      warnings: [{ code: "MERGE_ROWS_DIFFER" }],
    });
    expect((await all.records())[1]).toBe(`{"id":1,"at":"${at}"}`);
  });

  test("falls back on the duplicate when the record that was kept is deleted", async () => {
    const { north, merge } = await companyWith(session, sources);
    const all = await merge("all", { ...union, dedupe: true });
    await all.run();
    await north.load([{ id: 2 }]);
    expect((await all.run()).counts).toMatchObject({ read: 1, changed: 1 });
    expect((await all.records())[1]).toBe('{"id":1,"at":"s"}');
  });
});

describe("a join", () => {
  test("is full and outer, a later input wins unless empty, and every digit is kept", async () => {
    const { merge } = await companyWith(session, {
      mes: ['{"id":1,"lot":7,"qty":1.50,"note":"keep\\u0000","line":"A"}', { id: 2, lot: "only-mes" }],
      erp: ['{"id":9007199254740993,"lot":"7","note":"","line":null,"price":0.10}', { id: 4, lot: "only-erp" }],
    });
    const lots = await merge("lots", join(byLot("mes"), byLot("erp")));
    await lots.run();
    expect(await lots.records()).toEqual({
      7: '{"id":9007199254740993,"lot":"7","qty":1.50,"note":"keep\\u0000","line":"A","price":0.10}',
      "only-mes": '{"id":2,"lot":"only-mes"}',
      "only-erp": '{"id":4,"lot":"only-erp"}',
    });
  });

  test("maps, casts and collects, with keys trimmed and folded", async () => {
    const { merge } = await companyWith(session, {
      mes: ['{"id":12345678901234567891,"lot":"L-1","plant":"N","qty":"1.204,5"}', { id: 2, lot: "L-2", plant: "S" }],
      qms: [
        { id: "b", lot: " l-1" },
        { id: "a", lot: "L-1 " },
      ],
    });
    const fields = { qty: { path: "/qty", as: "decimal" }, label: { expr: "plant & '-' & id" }, unit: { const: "kg" } };
    const lots = await merge("lots", {
      ...join(byLot("mes", { fields }), byLot("qms", { collect: "claims", fields: { id: "/id" } })),
      trim_keys: true,
      fold_keys: true,
    });
    await lots.run();
    expect(await lots.records()).toEqual({
      "l-1": '{"qty":1204.5,"label":"N-12345678901234567891","unit":"kg","claims":[{"id":"a"},{"id":"b"}]}',
      "l-2": '{"qty":null,"label":"S-2","unit":"kg","claims":[]}',
    });
  });

  test("splits one flat file into entities and the table that links them", async () => {
    const { merge } = await companyWith(session, {
      orders: [{ id: 1, parts: "bolt, nut," }, { id: 2, parts: ["nut"] }, { id: 3 }],
    });
    const input = { pipeline: "orders", split: { path: "/parts", separator: "," } };
    const parts = await merge("parts", join({ ...input, key_paths: ["/parts"], fields: { name: "/parts" } }));
    const links = await merge("links", join({ ...input, key_paths: ["/id", "/parts"] }));
    expect((await parts.run()).warnings).toEqual([]);
    await links.run();
    expect(await parts.records()).toEqual({ bolt: '{"name":"bolt"}', nut: '{"name":"nut"}' });
    expect(Object.keys(await links.records())).toEqual(["1|bolt", "1|nut", "2|nut"]);
    const { bytes } = await exportKeyed(session, { company: parts.ref.company, pipelines: ["parts", "links"] });
    expect(JSON.parse(await text(bytes))).toMatchObject({
      parts: { nut: { name: "nut" } },
      links: { "2|nut": { id: 2, parts: "nut" } },
    });
  });

  test("touches only the keys that changed, moved or went", async () => {
    const rows = Array.from({ length: 50 }, (_, id) => ({ id, lot: `L${id}` }));
    const { mes, merge } = await companyWith(session, { mes: rows });
    const lots = await merge("lots", join(byLot("mes")));
    await lots.run();
    await mes.load([{ id: 0, lot: "moved" }, { id: 1, lot: "L1", qty: 1 }, ...rows.slice(3)]);
    expect((await lots.run()).counts).toEqual({
      read: 2,
      new: 1,
      changed: 1,
      unchanged: 0,
      filtered: 0,
      rejected: 0,
      deleted: 2,
    });
    expect((await lots.run()).counts.read).toBe(0);
  });

  test("rebuilds after its definition changes, and the old records stay readable meanwhile", async () => {
    const { merge } = await companyWith(session, {
      mes: [
        { id: 1, lot: "a" },
        { id: 2, lot: "b" },
      ],
    });
    await (await merge("lots", join(byLot("mes")))).run();
    const lots = await merge("lots", join({ pipeline: "mes" }));
    const counts = [];
    const run = await lots.run({ onProgress: () => counts.push(lots.status().then(({ recordCount }) => recordCount)) });
    expect(Math.min(...(await Promise.all(counts)))).toBe(2);
    expect(run.counts).toMatchObject({ new: 2, deleted: 2 });
    expect(Object.keys(await lots.records())).toEqual(["1", "2"]);
  });

  test("says which record gave each field, and what lost", async () => {
    const { merge } = await companyWith(session, {
      mes: [{ id: "m", lot: "a", qty: 5 }],
      erp: [{ id: "e", lot: "a", qty: null }],
    });
    const lots = await merge("lots", join(byLot("mes"), byLot("erp")));
    await lots.run();
    const { fields } = await getOrigins(session, { ...lots.ref, record_id: "a" });
    expect(fields).toMatchObject([
      {
        name: "id",
        winner: { pipeline: "erp", recordIds: ["e"] },
        losers: [{ pipeline: "mes", value: { text: '"m"' } }],
      },
      { name: "lot" },
      { name: "qty", winner: { pipeline: "mes", value: { text: "5" } }, losers: [{ value: { text: "null" } }] },
    ]);
  });

  test("can be previewed with each input's match rate", async () => {
    const { company } = await companyWith(session, {
      mes: [
        { id: 1, lot: "a" },
        { id: 2, lot: "b" },
      ],
      qms: [{ id: 1, lot: "a" }, { id: 2 }],
    });
    expect(
      await previewMerge(session, { company, document: mergeDocument("lots", join(byLot("mes"), byLot("qms"))) }),
    ).toMatchObject({
      keys: 2,
      inputs: [
        { rows: 2, matched: 1, unmatchedKeys: ["b"], isWhole: true },
        { rows: 1, matched: 1, rejected: 1, firstErrors: [{ code: "MERGE_KEY_MISSING" }] },
      ],
    });
  });

  test("makes a dead letter of a key whose rows are too many to hold", async () => {
    const { merge } = await companyWith(session, {
      qms: Array.from({ length: 9 }, (_, id) => ({ id, lot: "a", blob: "x".repeat(2_000_000) })),
    });
    const lots = await merge("lots", join(byLot("qms", { collect: "all" })));
    await lots.run();
    expect(await lots.deadLetters()).toMatchObject([
      { recordId: "a", errors: [{ code: "RECORD_TOO_LARGE", message: expect.stringContaining("9 rows") }] },
    ]);
  });
});

describe("a merge's dead letters", () => {
  const typed = join(byLot("mes", { fields: { day: { path: "/day", as: "date" } } }));
  const fix = (letter, json) =>
    session.store
      .sql`update dead_letters set fix_kind = 'Json', fix_bytes = ${Buffer.from(json)} where id = ${letter.id}`;

  test("name the input record, and close by themselves when it is mended or gone", async () => {
    const { mes, merge } = await companyWith(session, { mes: [{ id: 1 }, { id: 2, lot: "a", day: "01/02/2026" }] });
    const lots = await merge("lots", typed);
    await lots.run();
    expect(await lots.deadLetters()).toMatchObject([
      { position: { input: "mes", record_id: "1" }, errors: [{ code: "MERGE_KEY_MISSING", path: "/lot" }] },
      { errors: [{ code: "CAST_FAILED", path: "/day", message: expect.stringContaining("day or the month first") }] },
    ]);
    await mes.load([{ id: 2, lot: "a", day: "13/02/2026" }]);
    await lots.run();
    expect(await lots.records()).toEqual({ a: '{"day":"2026-02-13"}' });
    expect((await lots.status()).openDeadLetters).toBe(0);
  });

  test("can be fixed and replayed, and the fix outlasts a rebuild", async () => {
    const { merge } = await companyWith(session, { mes: [{ id: 1, lot: "a", day: "soon" }, { id: 2 }] });
    const lots = await merge("lots", typed);
    await lots.run();
    await fix((await lots.deadLetters())[0], '{"lot":"a","day":"2026-01-02"}');
    expect((await lots.replay()).counts).toMatchObject({ new: 1, rejected: 1 });
    await (await merge("lots", { ...typed, trim_keys: true })).run();
    expect(await lots.records()).toEqual({ a: '{"day":"2026-01-02"}' });
    expect((await lots.deadLetters({ status: "all" })).map(({ status }) => status)).toEqual(["resolved", "open"]);
    expect((await lots.status()).openDeadLetters).toBe(1);
  });

  test("include a merged record that fails the merge's own contract", async () => {
    const { erp, merge } = await companyWith(session, {
      mes: [
        { id: 1, lot: "a" },
        { id: 2, lot: "b" },
      ],
      erp: [],
    });
    const lots = await merge("lots", join(byLot("mes"), byLot("erp")), { required_paths: ["/price"] });
    expect((await lots.run()).counts.rejected).toBe(2);
    await erp.load([{ id: 1, lot: "a", price: 1 }]);
    await lots.run();
    await fix((await lots.deadLetters())[0], '{"price":2}');
    await lots.replay();
    expect(await lots.records()).toEqual({ a: '{"id":1,"lot":"a","price":1}', b: '{"price":2}' });
    expect((await lots.status()).openDeadLetters).toBe(0);
  });

  test("include an expression that never ends", async () => {
    const { merge } = await companyWith(session, { mes: [{ id: 1, lot: "a" }] });
    const lots = await merge(
      "lots",
      join(byLot("mes", { fields: { never: { expr: "($f := function(){ $f() }; $f())" } } })),
    );
    expect((await lots.run()).status).toBe("succeeded");
    expect(await lots.deadLetters()).toMatchObject([{ errors: [{ code: "EXPRESSION_FAILED" }] }]);
  });
});

describe("merges of merges", () => {
  test("run by themselves when an input changes", async () => {
    const { mes, merge } = await companyWith(session, { mes: [{ id: 1, lot: "a" }] });
    await merge("clean", join(byLot("mes")));
    const gold = await merge("gold", join({ pipeline: "clean", fields: { name: "/lot" } }));
    await runnerFor(session);
    await expect.poll(gold.payloads, { timeout: 60_000 }).toEqual(['{"name":"a"}']);
    await mes.load([{ id: 1, lot: "b" }]);
    await expect.poll(gold.payloads, { timeout: 60_000 }).toEqual(['{"name":"b"}']);
  });

  test("cannot form a cycle, read what is not there, or lose an input", async () => {
    const { mes, merge } = await companyWith(session, { mes: [] });
    await merge("one", join({ pipeline: "mes" }));
    await merge("two", join({ pipeline: "one" }));
    await expect(
      merge(
        "one",
        join({ pipeline: "two" }, { pipeline: "one" }, { pipeline: "mess", fields: { a: { expr: "1 +" } } }),
      ),
    ).rejects.toMatchObject({
      issues: [
        { code: "MERGE_EXPRESSION_INVALID" },
        { code: "MERGE_CYCLE" },
        { code: "MERGE_CYCLE" },
        { message: expect.stringContaining('"mes"?') },
      ],
    });
    await expect(deletePipeline(session, { ...mes.ref, confirm: "mes" })).rejects.toThrow("input of one, two");
  });
});
