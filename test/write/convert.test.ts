import { linkSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { describeError } from "../../lib/base/errors.ts";
import { convert, deadLetterPathFor } from "../../lib/engine/convert.ts";
import { writeFormatOf } from "../../lib/formats/write/formats.ts";
import { rootline } from "../support/cli.ts";
import { folderWith, jsonl } from "../support/folder.ts";

function convertIn(folder, input, output, overrides = {}) {
  return convert({
    input: join(folder, input),
    read: {},
    output: join(folder, output),
    format: writeFormatOf(output),
    deadLetterPath: deadLetterPathFor(join(folder, output)),
    signal: new AbortController().signal,
    warn: () => {},
    ...overrides,
  });
}

const read = (folder, name) => readFileSync(join(folder, name), "utf8");
const lines = (folder, name) => read(folder, name).trim().split("\n");
const MANY = Array.from({ length: 30_000 }, (_, id) => ({ id }));

const unit = fc.oneof(
  fc.constantFrom(..."\",;|\t\r\n <&>\\'_"),
  fc.string({ unit: "grapheme", minLength: 1, maxLength: 1 }),
);
const text = fc.string({ unit }).map((inner) => `x${inner}x`);
const rows = fc.array(fc.record({ name: text, code: fc.stringMatching(/^0[0-9]{1,30}$/), note: text }), {
  minLength: 1,
});

test.each(["json", "csv", "tsv", "xlsx", "xml", "parquet", "avro", "arrow"])(
  "any text survives the way to %s and back",
  async (format) => {
    const folder = folderWith();
    const property = fc.asyncProperty(rows, async (records) => {
      writeFileSync(join(folder, "in.jsonl"), jsonl(records));
      await convertIn(folder, "in.jsonl", `between.${format}`);
      await convertIn(folder, `between.${format}`, "out.jsonl");
      expect(lines(folder, "out.jsonl").map((line) => JSON.parse(line))).toEqual(records);
    });
    await fc.assert(property, { seed: 4, numRuns: 10 });
  },
);

test.each(["csv", "xlsx", "xml", "parquet", "avro", "arrow"])(
  "digits survive the way to %s and back, and so do no records",
  async (format) => {
    const numbers = ["9223372036854775807", "12345678901234567890.123456789", "-0.1", "1.50e3"];
    const folder = folderWith({
      "in.jsonl": `{${numbers.map((number, index) => `"n${index}":${number}`)}}\n`,
      "none.jsonl": "",
    });
    await convertIn(folder, "in.jsonl", `between.${format}`);
    await convertIn(folder, `between.${format}`, "out.jsonl");
    expect(read(folder, "out.jsonl").match(/(?<=:"?)[-\d.e]+/g)).toEqual(numbers);
    await convertIn(folder, "none.jsonl", `none.${format}`);
    expect(await convertIn(folder, `none.${format}`, "out.jsonl")).toMatchObject({ read: 0 });
  },
);

test("unreadable records go beside the output, the command says so, and a clean conversion removes them", async () => {
  const cwd = folderWith({ "in.jsonl": '{"a":1}\n{oops\n{"a":2}\n', "clean.jsonl": '{"a":1}\n' });
  const { status, stdout, stderr } = await rootline(["convert", "in.jsonl", "out.csv"], { cwd });
  expect([status, stdout, read(cwd, "out.csv")]).toEqual([0, "Wrote 2 records to out.csv.\n", "a\r\n1\r\n2\r\n"]);
  expect(stderr).toContain("lacks 1 record that could not be read. See out.csv.dlq.jsonl");
  expect(JSON.parse(read(cwd, "out.csv.dlq.jsonl"))).toMatchObject({
    payload: { data: "{oops" },
    metadata: { position: { line: 2 } },
  });
  await convertIn(cwd, "clean.jsonl", "out.csv");
  expect(readdirSync(cwd)).toEqual(["clean.jsonl", "in.jsonl", "out.csv"]);
});

test("it reads standard input with the given options and writes standard output", async () => {
  const args = ["convert", "-", "-", "--from", "csv", "--delimiter", ";", "--header-row", "0", "--to", "json"];
  const { stdout } = await rootline(args, { input: "007;a,b\n" });
  expect(JSON.parse(stdout)).toEqual([{ column_1: "007", column_2: "a,b" }]);
});

test("an output whose name tells no format is wrong usage", async () => {
  const { status, stderr } = await rootline(["convert", "in.csv", "out.csv.gz"], { cwd: folderWith() });
  expect([status, stderr]).toEqual([2, expect.stringContaining("Add --to")]);
});

test.each(["in.jsonl", "link.jsonl", "*.jsonl"])("the input, named as %s, is not overwritten", async (input) => {
  const folder = folderWith({ "in.jsonl": '{"a":1}\n' });
  linkSync(join(folder, "in.jsonl"), join(folder, "link.jsonl"));
  expect(await convertIn(folder, input, "in.jsonl", { format: "csv" }).catch(describeError)).toContain(
    "also the input",
  );
  expect(read(folder, "in.jsonl")).toBe('{"a":1}\n');
});

test("an earlier SQLite output is replaced, and a database with other tables is not", async () => {
  const folder = folderWith({ "in.jsonl": '{"a":1}\n' });
  await convertIn(folder, "in.jsonl", "out.db");
  await convertIn(folder, "in.jsonl", "out.db");
  const database = new DatabaseSync(join(folder, "out.db"));
  database.exec("CREATE TABLE orders (id)");
  database.close();
  await expect(convertIn(folder, "in.jsonl", "out.db")).rejects.toThrow("table orders would be lost");
});

test.each([
  ["the input is cut off", gzipSync(jsonl(MANY)).subarray(0, -200), "out.jsonl", /in\.data/],
  [
    "the input is of no known format",
    Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 0, 0, 13, 1, 2, 0xff, 0]),
    "out.csv",
    /--from/,
  ],
  [
    "the writer gives up early",
    jsonl([Object.fromEntries(MANY.map(({ id }) => [`k${id}`, 1])), ...MANY]),
    "out.csv",
    /different fields/,
  ],
])("when %s, the old output stays and nothing else is left", async (_, content, output, message) => {
  const folder = folderWith({ "in.data": content, [output]: "old" });
  await expect(convertIn(folder, "in.data", output)).rejects.toThrow(message);
  expect([readdirSync(folder), read(folder, output)]).toEqual([["in.data", output], "old"]);
});

test("an interrupted conversion leaves nothing", async () => {
  const folder = folderWith({ "in.jsonl": jsonl(MANY) });
  const controller = new AbortController();
  const overrides = { signal: controller.signal, onProgress: () => controller.abort(new Error("stop")) };
  await expect(convertIn(folder, "in.jsonl", "out.sqlite", overrides)).rejects.toThrow("stop");
  expect(readdirSync(folder)).toEqual(["in.jsonl"]);
});
