import { gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { failure, fixture, read, tar, zip } from "./support.ts";

test.each([
  ["export", "id,qty\nA,4\n", "csv"],
  ["export.txt", "id\tname\nA\tbolt\n", "csv"],
  ["export.xls", "id\tname\nA\tbolt\n", "csv"],
  ["export.json", "id;qty\nA;4\n", "csv"],
  ["export.txt", "PAR1,PAR2\n1,2\n", "csv"],
  ["export.txt", "Hello, world\nGoodbye, now\n", "text"],
  ["export.txt", "2031-01-05 10:00:00,123 INFO up\n2031-01-05 10:00:01,456 INFO down\n", "text"],
  ["export", "[2031-01-05] up\n[2031-01-06] down\n", "text"],
  ["export", "<13>Jan 5 up\n", "text"],
  ["export.csv", "<a><b/></a>", "xml"],
  ["export.jsonl", '1\n"two"\n', "jsonl"],
  ["export", Buffer.from("89504e470d0a1a0a", "hex"), "binary"],
  ["export", Buffer.from([1, 2, 3, 0, 0, 0, 200, 4, 5]), "binary"],
])("%s holding %j is %s, and the guess is reported", async (name, content, format) => {
  const { detected, codes } = await read(content, { name });
  expect(detected.format).toBe(format);
  expect(codes.includes("FORMAT_GUESSED")).toBe(format !== "jsonl");
});

test("a content type is a hint like a name", async () => {
  expect((await read("id\n7\n", { contentType: "text/csv" })).texts).toEqual(['{"id":"7"}']);
});

test.each([
  [Buffer.from("d0cf11e0a1b11ae1", "hex"), {}, "FORMAT_UNSUPPORTED", /old \.xls/],
  [Buffer.from("fd377a585a00", "hex"), {}, "FORMAT_UNSUPPORTED", /xz/],
  [zip({ mimetype: "x", "content.xml": "<a/>" }), {}, "FORMAT_UNSUPPORTED", /\.xlsx/],
  ["<!DOCTYPE html><html><p>Sign in", { name: "a.csv" }, "FORMAT_UNSUPPORTED", /web page/],
  [fixture("duckdb.parquet"), { format: "csv" }, "FORMAT_MISMATCH", /parquet, not csv/],
  ["a,b\n", { format: "xlsx" }, "FORMAT_MISMATCH", /not xlsx/],
  [Buffer.alloc(600), { name: "a.csv" }, "FORMAT_MISMATCH", /not text/],
  ["", { name: "a.csv.gz" }, "FILE_CUT_OFF", /a\.csv\.gz/],
])("refusal %# names its cause", async (content, options, code, words) => {
  await expect(read(content, options)).rejects.toMatchObject(failure(code, words));
});

/** What a read gives, or its error, which must be one of ours. */
async function outcome(bytes, options) {
  try {
    const { items, detected } = await read(bytes, options);
    return { items, detected };
  } catch (error) {
    if (error.name !== "RootlineError") throw error;
    return error.code;
  }
}

test("any text reads alike wherever the pieces end, or gets a clear error", async () => {
  const tokens = [...'a1 ,;\t|"\n\r{}[]:<>/&=\0\xe9\xff\xb0', "\xc3\xa9", "sep=", "<a>", "</a>", '{"a":', "\r\n"];
  const text = fc.string({ unit: fc.constantFrom(...tokens), maxLength: 60, size: "max" });
  const name = fc.constantFrom("a", "a.csv", "a.json", "a.jsonl", "a.xml");
  const property = fc.asyncProperty(text, name, fc.integer({ min: 1, max: 6 }), async (content, named, size) => {
    const bytes = Buffer.from(content, "latin1");
    expect(await outcome(bytes, { name: named, sizes: [size] })).toEqual(await outcome(bytes, { name: named }));
  });
  await fc.assert(property, { seed: 11, numRuns: 1000 });
});

test("a file of any kind with changed bytes gives a result or a clear error", async () => {
  const names = ["duckdb.parquet", "polars-lz4.arrow", "polars-zstd.arrows", "polars-snappy.avro", "exceljs.xlsx"];
  const files = [...names.map(fixture), gzipSync("a,b\n1,2\n"), await tar({ "a.csv": "a\n1\n" })];
  const changes = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(fc.constantFrom(...files), changes, async (file, edits) => {
    const bytes = Buffer.from(file);
    for (const [at, byte] of edits) bytes[at % bytes.length] = byte;
    expect(await outcome(bytes, {})).toBeDefined();
  });
  await fc.assert(property, { seed: 12, numRuns: 300 });
});
