import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { exportRecords } from "../../lib/ops/records/export.ts";
import { getRecord } from "../../lib/ops/records/get.ts";
import { searchRecords } from "../../lib/ops/records/search.ts";
import { filePipeline, useSession } from "../support/store.ts";

const session = useSession();

async function loaded(records, contract = {}) {
  const pipeline = await filePipeline(session, contract);
  await pipeline.load(records);
  const search = (filter) => searchRecords(session, { ...pipeline.ref, wait_ms: 10_000, ...filter });
  return {
    ...pipeline,
    search,
    ids: async (filter) => (await search(filter)).items.map(({ recordId }) => recordId).sort(),
  };
}

test("a search finds text however the JSON escaped it, and only in ids and values", async () => {
  const { ids } = await loaded(String.raw`{"id":"raw","v":"Müller 😀 a/b"}
{"id":"escaped","v":"M\u00FCl\u006cer \ud83d\uDE00 a\/b"}
{"id":"nul","v":"x\u0000y \ud800"}
{"id":"marks","v":["\"50%\" c:\\temp (a|b)\nnote"]}
{"id":"decoy","müller":"\\u0000 \tab","n":12345678901234567890.50}`);
  for (const [q, found] of [
    ["MÜLLER", ["escaped", "raw"]],
    ["😀 A/B", ["escaped", "raw"]],
    ["A/B", ["escaped", "raw"]],
    ["x\0y", ["nul"]],
    ["\ud800", ["nul"]],
    ['"50%" C:\\t', ["marks"]],
    ["(a|b)\n", ["marks"]],
    ["nnote", []],
    ["tab", []],
    ["_", []],
    ["67890.50", ["decoy"]],
    ["DECO", ["decoy"]],
  ]) {
    expect(await ids({ q }), q).toEqual(found);
  }
});

test("a field is compared by its exact text, and the export takes the same filter", async () => {
  const { ids, ref } = await loaded(`{"id":"a","n":9007199254740993,"lot":{"tags":["x","y"]}}
{"id":"b","n":9007199254740992,"lot":{"tags":["xy"]}}
{"id":"c","n":null,"other":9007199254740993}`);
  expect(await ids({ field: "n", value: "9007199254740993" })).toEqual(["a"]);
  expect(await ids({ field: "n", op: "is_not", value: "9007199254740993" })).toEqual(["b", "c"]);
  expect(await ids({ field: "n", op: "empty" })).toEqual(["c"]);
  expect(await ids({ field: "n", op: "is_not" })).toEqual(["a", "b"]);
  expect(await ids({ field: "/lot/tags", value: "y" })).toEqual(["a"]);
  expect(await ids({ field: "/lot/tags", op: "contains", value: "Y" })).toEqual(["a", "b"]);
  await expect(ids({ value: "y" })).rejects.toMatchObject({ code: "FILTER_INVALID" });
  const { bytes } = await exportRecords(session, { ...ref, field: "n", op: "empty", shape: "payloads" });
  expect(await text(bytes)).toBe('{"id":"c","n":null,"other":9007199254740993}\n');
});

test("a search that runs out of time says so, and going on misses and repeats nothing", async () => {
  const { search } = await loaded(
    Array.from({ length: 3000 }, (_, id) => ({ id, v: id % 250 === 0 ? "needle" : "hay" })),
  );
  let page = await search({ q: "needle", wait_ms: 0, limit: 5 });
  expect(page).toMatchObject({ isStillLooking: true, searched: expect.closeTo(0.02, 2) });
  const found = [...page.items];
  while (page.next !== null) {
    page = await search({ q: "needle", wait_ms: 0, limit: 1, cursor: page.next });
    found.push(...page.items);
  }
  expect(found.map(({ recordId }) => Number(recordId))).toEqual(
    Array.from({ length: 12 }, (_, index) => 2750 - 250 * index),
  );
});

test("a record's history is paged, and a deleted one is found by its id", async () => {
  const { ref, load, search } = await loaded([{ id: "a", v: 1 }], { detect_deletes: true });
  const changed = await load([{ id: "a", v: 22 }]);
  await load([{ id: "b" }]);
  expect(await search({ q: "a" })).toMatchObject({ items: [], exact: { change: "deleted" } });

  const first = await getRecord(session, { ...ref, id: "a", limit: 2 });
  expect(first.versions.items.map(({ change }) => change)).toEqual(["deleted", "changed"]);
  expect(first).toMatchObject({ earlier: { change: "new" }, sightings: [{ runId: changed.id, at: first.lastSeenAt }] });
  const second = await getRecord(session, { ...ref, id: "a", cursor: first.versions.next });
  expect(second.versions).toMatchObject({ items: [{ change: "new", committedAt: first.firstSeenAt }], next: null });
  await expect(getRecord(session, { ...ref, id: "a\0" })).rejects.toMatchObject({ kind: "not_found" });
});
