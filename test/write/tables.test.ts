import { readdirSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { writeRows } from "../../lib/formats/write/index.ts";
import { folderWith } from "../support/folder.ts";
import { batchesOf, shown, TABLE_READERS, tableOf, written } from "./support.ts";

const TYPED = ["parquet", "avro", "arrow", "sqlite"];

const text = fc.string({
  unit: fc.oneof(fc.constantFrom(..."\",;\t\r\n <&>\\'"), fc.string({ unit: "grapheme", minLength: 1, maxLength: 1 })),
});
const integer = fc.bigInt({ min: -(2n ** 65n), max: 2n ** 65n }).map(String);
const decimal = fc.stringMatching(/^-?[1-9][0-9]{0,20}\.[0-9]{0,20}[1-9]$/);
const price = fc.stringMatching(/^-?[1-9][0-9]{0,4}\.[0-9]0$/);
const row = fc.record({ text, small: fc.integer(), integer, decimal, price, late: fc.option(text) });

describe.each(Object.keys(TABLE_READERS))("%s", (format) => {
  const dotted = (name) => (format === "avro" ? name.replaceAll(".", "_") : name);

  test("any text and any number read back as they were", async () => {
    const property = fc.asyncProperty(fc.array(row, { minLength: 1 }), async (rows) => {
      const records = rows.map(({ text, small, integer, decimal, price, late }) => {
        const tail = late === null ? "" : `,"late":${JSON.stringify([late])}`;
        return `{"t":${JSON.stringify(`x${text}`)},"n":{"s":${small},"i":${integer},"d":${decimal}},"p":${price}${tail}}`;
      });
      const hasLate = rows.some(({ late }) => late !== null);
      const expected = [
        ["t", "n.s", "n.i", "n.d", "p", "late"].map(dotted),
        ...rows.map((r) => [
          `x${r.text}`,
          `${r.small}`,
          r.integer,
          r.decimal,
          r.price,
          r.late === null ? "" : JSON.stringify([r.late]),
        ]),
      ];
      const table = await tableOf(records, format);
      expect(table.map((cells) => cells.map(shown))).toEqual(expected.map((cells) => cells.slice(0, hasLate ? 6 : 5)));
    });
    await fc.assert(property, { seed: 4, numRuns: 30 });
  });

  test("a field that first appears in the last of many records gets its column, beside its siblings", async () => {
    const records = Array.from({ length: 12_000 }, (_, id) => ({ at: { x: "padding".repeat(3) }, id }));
    const table = await tableOf([...records, { at: { y: "late" }, id: "last" }], format);
    expect(table).toHaveLength(12_002);
    expect(table[0]).toEqual(["at.x", "at.y", "id"].map(dotted));
    expect(table[12_000].map(shown)).toEqual(["paddingpaddingpadding", "", "11999"]);
    expect(table[12_001].map(shown)).toEqual(["", "late", "last"]);
  });

  test("a dotted key and a nested field of the same name keep a column each", async () => {
    const { bytes, codes } = await written([{ a: { b: "nested" }, "a.b": "flat", "a.b_2": "taken" }], format);
    const [header, cells] = await TABLE_READERS[format](bytes);
    expect(new Set(header).size).toBe(3);
    expect(cells).toEqual(["nested", "flat", "taken"]);
    if (format !== "avro") expect(header).toEqual(["a.b_3", "a.b", "a.b_2"]);
    expect(codes).toEqual(["COLUMN_RENAMED"]);
  });

  test("any keys give distinct columns", async () => {
    const keys = [
      "",
      " ",
      "id",
      "ID",
      "9",
      "=x",
      "'=x",
      'a"b',
      "a\0",
      "\ud800",
      "이름",
      "나이",
      "rowid",
      "constructor",
      "__proto__",
    ];
    const record = `{${keys.map((key, index) => `${JSON.stringify(key)}:"v${index}"`)}}`;
    const [header, cells] = await tableOf([record], format);
    expect(new Set(header).size).toBe(keys.length);
    // avsc cannot hand over a field called __proto__.
    const count = format === "avro" ? keys.length - 1 : keys.length;
    expect(cells.slice(0, count)).toEqual(keys.slice(0, count).map((_, index) => `v${index}`));
  });

  test("scalars and lists are records too", async () => {
    const table = await tableOf(['"a"', "null", "[1,2.50]", "{}", '{"value":"own"}'], format);
    expect(table.map((cells) => cells.map(shown))).toEqual([
      ["value_2", "value"],
      ["a", ""],
      ["", ""],
      ["[1,2.50]", ""],
      ["", ""],
      ["", "own"],
    ]);
  });

  test("no records give a file that opens", async () => {
    expect(await tableOf([], format)).toEqual(format.endsWith("sv") ? [] : [["value"]]);
  });

  test("no scratch file is left by a failure, a reader that stops, or a whole write", async () => {
    const scratchFolder = folderWith();
    async function* failing() {
      yield ['{"a":1}'];
      throw new Error("the source broke");
    }
    await expect(buffer(writeRows(failing(), format, { scratchFolder }))).rejects.toThrow("the source broke");
    for await (const _ of writeRows(batchesOf(['{"a":1}']), format, { scratchFolder })) break;
    await written([{ a: 1 }], format, scratchFolder);
    expect(readdirSync(scratchFolder)).toEqual([]);
  });

  test("an abort after the last record stops the write", async () => {
    const controller = new AbortController();
    async function* rows() {
      yield ['{"a":1}'];
      controller.abort(new Error("stop"));
    }
    const options = { scratchFolder: folderWith(), signal: controller.signal };
    await expect(buffer(writeRows(rows(), format, options))).rejects.toThrow(/^stop$/);
  });
});

describe.each(TYPED)("types in %s", (format) => {
  test("a column is typed only when every value fits exactly", async () => {
    const [, first, second] = await tableOf(
      [
        '{"max":9223372036854775807,"over":9223372036854775808,"real":0.1,"wide":0.5,"zero":1.50,"mixed":1,"code":"007","huge":1e400,"neg":-0}',
        '{"max":-9223372036854775808,"over":1,"real":8,"wide":9007199254740993,"zero":2.5,"mixed":"x","code":null,"huge":1,"neg":1}',
      ],
      format,
    );
    expect(first).toEqual([2n ** 63n - 1n, "9223372036854775808", 0.1, "0.5", "1.50", "1", "007", "1e400", "-0"]);
    expect(second).toEqual([-(2n ** 63n), "1", 8, "9007199254740993", "2.5", "x", null, "1", "1"]);
  });

  test("booleans, null and empty text stay apart", async () => {
    const [yes, no] = format === "sqlite" ? [1n, 0n] : [true, false];
    const table = await tableOf(
      [
        { b: true, s: "" },
        { b: false, s: null },
        { b: null, s: "=1" },
      ],
      format,
    );
    expect(table.slice(1)).toEqual([
      [yes, ""],
      [no, null],
      [null, "=1"],
    ]);
  });

  test("a NUL is kept, and half a surrogate pair is spelled out with a warning", async () => {
    const { bytes, codes } = await written([{ a: "x\0y", b: "x\ud800y" }], format);
    expect((await TABLE_READERS[format](bytes))[1]).toEqual(["x\0y", "x\\ud800y"]);
    expect(codes).toEqual(["CHARACTER_ESCAPED"]);
  });
});

test("a null where other records have an object adds no column", async () => {
  expect(
    await tableOf(
      [
        { id: 1, at: null },
        { id: 2, at: { x: 3 } },
      ],
      "csv",
    ),
  ).toEqual([
    ["id", "at.x"],
    ["1", ""],
    ["2", "3"],
  ]);
});

test("Parquet keeps every row across row groups", async () => {
  const records = Array.from({ length: 3000 }, (_, id) => ({ id, body: `${id}`.padEnd(5000, ".") }));
  expect((await tableOf(records, "parquet")).slice(1)).toEqual(records.map(({ id, body }) => [BigInt(id), body]));
});

test.each([
  ["sqlite", 2000, "2,000"],
  ["xlsx", 16_384, "16,384"],
])("%s takes %i columns and refuses one more", async (format, limit, shownLimit) => {
  const wide = (count) => [Object.fromEntries(Array.from({ length: count }, (_, index) => [`k${index}`, "v"]))];
  expect((await tableOf(wide(limit), format))[1]).toEqual(Array(limit).fill("v"));
  await expect(written(wide(limit + 1), format)).rejects.toThrow(`more than ${shownLimit} different fields`);
});
