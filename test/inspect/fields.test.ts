import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { DistinctCounter, hashText } from "../../lib/engine/inspect/distinct.ts";
import { inspect } from "../../lib/engine/inspect/index.ts";
import { compareNumbers } from "../../lib/engine/inspect/range.ts";
import { sourceContext } from "../../lib/sources/open.ts";
import { folderWith } from "../support/folder.ts";
import { readSource } from "../support/source.ts";
import { fieldOf, inspectFile, inspectRecords, times } from "./support.ts";

test("a field has its types, empties, distinct values, range and examples", async () => {
  const report = await inspectRecords([{ a: 10 }, { a: "9" }, { a: null }, { a: " " }, { b: 1 }, { a: 10 }]);
  expect(fieldOf(report, "/a")).toEqual({
    path: "/a",
    types: { number: 2, string: 2, null: 1 },
    looks_like: "integer",
    empty: 3,
    empty_share: 0.5,
    distinct: 2,
    distinct_is_exact: true,
    min: "9",
    max: "10",
    examples: ["10", "9"],
  });
});

test("numbers that are one double keep their digits and their order", async () => {
  const numbers = ["9007199254740993", "9007199254740992", "9007199254740992.50"];
  const report = await inspectRecords(numbers.map((number) => `{"n":${number}}`));
  expect(fieldOf(report, "/n")).toMatchObject({ distinct: 3, min: numbers[1], max: numbers[0], examples: numbers });
});

test("any two numbers are ordered as their exact values are", async () => {
  const close = fc.tuple(fc.bigInt(-(10n ** 30n), 10n ** 30n), fc.bigInt(-2n, 2n), fc.integer({ min: -500, max: 500 }));
  const property = fc.property(close, ([base, step, power]) => {
    expect(Math.sign(compareNumbers(`${base + step}e${power}`, `${base}.00E${power}`)) + 0).toBe(
      Math.sign(Number(step)),
    );
  });
  await fc.assert(property, { seed: 4 });
});

test("nested fields, list items and odd keys get paths, and a list counts once for a record", async () => {
  const report = await inspectRecords([{ "a/b": { c: [{ d: 1 }, { d: 2 }] } }, { "a/b": { c: [] } }, "7"]);
  expect(report.fields.map(({ path }) => path)).toEqual(["/a~1b", "/a~1b/c", "/a~1b/c/*", "/a~1b/c/*/d", ""]);
  expect(fieldOf(report, "/a~1b/c/*/d")).toMatchObject({ types: { number: 2 }, empty: 2 });
});

test.each([2000, 2001, 10_000, 300_000])("%i distinct values are counted exactly or marked as an estimate", (count) => {
  const counter = new DistinctCounter(2000);
  for (let index = 0; index < count * 2; index++) counter.add(hashText(`LOT-${index % count}`));
  expect(counter.isExact).toBe(count <= 2000);
  expect(Math.abs(counter.count / count - 1)).toBeLessThanOrEqual(counter.isExact ? 0 : 0.1);
});

test("keys that never repeat fill the report only up to its cap, and it says so", async () => {
  const report = await inspectRecords(times(600, (index) => ({ [`k${index}`]: 1 })));
  expect(report).toMatchObject({ rows: 600, fields_capped: true, fields: { length: 500 } });
});

test("a cap on rows is reported only when it left records out", async () => {
  const records = times(30, (id) => ({ id, kind: "a" }));
  expect(await inspectRecords(records, { maxRows: 30 })).toMatchObject({
    rows: 30,
    incomplete: null,
    interface: { required_paths: ["/id", "/kind"] },
  });
  expect(await inspectRecords(records, { maxRows: 29 })).toMatchObject({
    rows: 29,
    incomplete: "Only the first 29 records were read.",
    interface: { required_paths: ["/id"] },
  });
});

test("unreadable lines are counted with their place, and are no fields", async () => {
  const report = await inspectRecords([{ id: 1 }, "{oops", { id: 2 }]);
  expect(report).toMatchObject({ rows: 3, rejected: 1, fields: [{ path: "/id", empty: 0 }] });
  expect(report.rejections).toEqual([{ code: "INVALID_JSON", count: 1, first: expect.stringContaining("line 2") }]);
});

test("an interface's contract is applied and kept, and what it redacts is not shown", async () => {
  const contract = {
    name: "staff",
    version: "v3",
    record_id_paths: ["/n"],
    required_paths: ["/site"],
    redact: { hash: ["/badge"] },
  };
  const report = await inspectRecords(
    [
      { n: 1, site: "a", badge: "B-4711" },
      { n: 2, badge: "B-4712" },
    ],
    contract,
  );
  expect(report).toMatchObject({ rejections: [{ code: "MISSING_REQUIRED_PATH", count: 1 }], interface: contract });
  expect(JSON.stringify(report)).not.toContain("B-471");
});

test("the proposal fixes what was detected and reads the same records", async () => {
  const text = `Lots of March\r\n\r\nLot No;Größe;Note\r\n${times(25, (index) => `L-${index};${index},5;${index % 2 ? "für" : ""}\r\n`).join("")}`;
  const report = await inspectFile("Lots March.csv", Buffer.from(text, "latin1"));
  expect(report.interface).toMatchObject({
    name: "lots-march",
    driver: { format: "csv", delimiter: ";", header_row: 3, encoding: "windows-1252" },
    record_id_paths: ["/Lot No"],
    record_id_policy: "strict",
    required_paths: ["/Lot No", "/Größe"],
  });
  const { texts, warnings } = await readSource(report.interface);
  expect([texts.length, texts[1], warnings]).toEqual([25, '{"Lot No":"L-1","Größe":"1,5","Note":"für"}', []]);
});

test.each([
  ["a nested list", { meta: { v: 1 }, data: { lots: [{ id: 1 }, { id: 2 }] } }, "/data/lots", 2],
  ["the list with a usual name", { links: [{}, {}, {}], sites: [{}, {}, {}], results: [{ id: 1 }] }, "/results", 1],
  [
    "a document too large to be a record",
    { v: 1, lots: times(170, (id) => ({ id, x: "[".repeat(100_000) })) },
    "/lots",
    170,
  ],
  ["nowhere in an object that is a record itself", { id: 7, items: [{ n: 1 }, { n: 2 }] }, undefined, 1],
])("the records of a JSON object are found: %s", async (_, document, pointer, rows) => {
  const report = await inspectFile("a.json", document);
  expect([report.interface.driver.items_pointer, report.rows, report.rejected]).toEqual([pointer, rows, 0]);
});

test("an empty file gives a report and a valid proposal", async () => {
  const report = await inspectFile("a.jsonl", "");
  expect(report).toMatchObject({ rows: 0, fields: [], id: { paths: [] } });
  expect((await readSource(report.interface)).items).toEqual([]);
});

test("an endless query is read up to the cap", async () => {
  const connection = join(folderWith(), "plant.db");
  const database = new DatabaseSync(connection);
  database.exec("CREATE TABLE lots (id)");
  database.close();
  const query = "WITH RECURSIVE n(id) AS (SELECT 1 UNION ALL SELECT id + 1 FROM n) SELECT id FROM n";
  const report = await inspect({ driver: { kind: "db", db: { connection, query } } }, sourceContext());
  expect(report).toMatchObject({ rows: 10_000, incomplete: expect.stringContaining("10,000"), id: { paths: ["/id"] } });
});
