import { existsSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { expect, test } from "vitest";
import { MAX_RECORD_BYTES } from "../../lib/record/limits.ts";
import { jsonl, writeFiles } from "../support/folder.ts";
import { BAD, GOOD, MES, project } from "./support.ts";

const TABLE = { kind: "sqlite", path: "letters.db" };
const OLD_ENTRY = { source: "s", interface: MES, payload: { kind: "Text", data: "x" }, errors: [] };

function rowsOf(path, query) {
  using database = new DatabaseSync(path);
  return database.prepare(query).all();
}

test.each([{ path: "letters.jsonl" }, TABLE])("a replay from $path keeps payloads and places", async (place) => {
  const input = Buffer.concat([Buffer.from(jsonl([GOOD, BAD, "{cut"])), Buffer.from([0xff])]);
  const { run, read, lines } = project({ "in.jsonl": input });
  await run({ dlq: place });
  const counts = await run({ using: "lax.json", replay: place, output: "again.jsonl", source: "retry" });
  expect(counts).toMatchObject({ read: 3, new: 1, rejected: 2 });
  expect(read("again.jsonl")).toContain(`"data":${BAD}}`);
  expect(lines("again.jsonl")).toMatchObject([
    { source: "retry", metadata: { filename: "in.jsonl", position: { line: 2 } } },
  ]);
  expect(lines("again.dlq.jsonl")).toMatchObject([
    { payload: { kind: "Text", data: "{cut" }, reason_codes: ["INVALID_JSON"] },
    { payload: { kind: "Binary", data: { data: "/w==" } }, reason_codes: ["INVALID_ENCODING"] },
  ]);
});

test("a replayed table row still finds its columns despite their spelling", async () => {
  const { run, lines, folder } = project({ "in.csv": "Lot No,qty\n007,1\n" });
  await run({ input: "in.csv", format: "csv" });
  writeFiles(folder, { "mes.json": { ...MES, record_id_paths: ["/lot_no"] } });
  await run({ replay: { path: "out.dlq.jsonl" }, output: "again.jsonl" });
  expect(lines("again.jsonl")[0].record_id).toBe("007");
});

test("a dead letter whose line is longer than any record can be replayed", async () => {
  const { run } = project({ "in.bin": Buffer.alloc(MAX_RECORD_BYTES, 1) });
  await run({ input: "in.bin", format: "binary" });
  const counts = await run({ using: "lax.json", replay: { path: "out.dlq.jsonl" }, output: "again.jsonl" });
  expect(counts).toMatchObject({ read: 1, new: 1 });
});

test("an old file without metadata is replayed, however it was saved", async () => {
  const text = `\ufeff${JSON.stringify(OLD_ENTRY)}\r\n\r\n`;
  const { run, lines } = project({ "old.jsonl": Buffer.from(text, "utf16le") });
  await run({ using: "lax.json", replay: { path: "old.jsonl" } });
  expect(lines("out.jsonl")[0].metadata).toEqual({ content_type: null, filename: null, source_details: null });
});

test.each([
  ["{cut", /line 3: It is not valid JSON/],
  [{ ...OLD_ENTRY, errors: undefined }, /line 3: It is not a dead letter.*\n.*\/errors: It is missing/],
  [{ ...OLD_ENTRY, payload: { kind: "Json" } }, /line 3: .*\n.*\/payload\/data/],
  [{ ...OLD_ENTRY, payload: { kind: "Binary", data: { encoding: "base64", data: "?" } } }, /\/payload\/data\/data/],
])("a bad entry fails the replay with its line, and nothing is written (%#)", async (entry, expected) => {
  const { run, snapshot } = project({ "old.jsonl": jsonl([OLD_ENTRY, "", entry]) });
  const before = snapshot();
  await expect(run({ replay: { path: "old.jsonl" } })).rejects.toThrow(expected);
  expect(snapshot()).toEqual(before);
});

test("the table has ROOTSYS's columns, is made only for rejects, and grows across commands", async () => {
  const { run, at } = project();
  await run({ using: "lax.json", dlq: TABLE });
  expect(existsSync(at(TABLE.path))).toBe(false);
  await run({ dlq: { ...TABLE, table: "order" } });
  await run({ dlq: { ...TABLE, table: "order" } });
  const rows = rowsOf(at(TABLE.path), 'SELECT * FROM "order"');
  expect(Object.keys(rows[0]).join(" ")).toBe(
    "id created_at_unix_ms source interface_name interface_version payload_json metadata_json reason_codes_json lineage_json errors_json",
  );
  expect(rows).toMatchObject([1, 2].map((id) => ({ id, payload_json: `{"kind":"Json","data":${BAD}}` })));
  expect(rowsOf(at(TABLE.path), 'SELECT DISTINCT typeof(created_at_unix_ms) AS type FROM "order"')).toMatchObject([
    { type: "integer" },
  ]);
});

test("a table that is replayed into itself is read once", async () => {
  const { run, at } = project({ "in.jsonl": jsonl(Array(6000).fill(BAD)) });
  await run({ dlq: TABLE });
  expect(await run({ dlq: TABLE, replay: TABLE })).toMatchObject({ read: 6000, rejected: 6000 });
  expect(rowsOf(at(TABLE.path), "SELECT count(*) AS n FROM dead_letters")[0].n).toBe(12_000);
  await expect(run({ dlq: TABLE, replay: TABLE, runs: 2 })).rejects.toThrow("--dlq-table");
});

test("a table from an early ROOTSYS is replayed and appended to", async () => {
  const { run, at } = project();
  using database = new DatabaseSync(at(TABLE.path));
  database.exec(`
    CREATE TABLE dead_letters (id INTEGER PRIMARY KEY AUTOINCREMENT, created_at_unix_ms, source, interface_name,
      interface_version, payload_json, metadata_json, errors_json);
    INSERT INTO dead_letters VALUES (7, 0, 's', 'mes', 'v0', '{"kind":"Json","data":1.0}', '{}', '[]')`);
  await run({ dlq: TABLE, replay: TABLE });
  expect(rowsOf(at(TABLE.path), "SELECT id, payload_json, reason_codes_json FROM dead_letters")[1]).toEqual({
    id: 8,
    payload_json: '{"kind":"Json","data":1.0}',
    reason_codes_json: '["RECORD_ID_STRICT_PATHS_UNRESOLVED"]',
  });
});

test.each([
  [{ path: TABLE.path }, "Add --replay-dlq-source sqlite"],
  [{ ...TABLE, table: "dead_letter" }, 'Did you mean "dead_letters"?'],
  [{ ...TABLE, table: "a;b" }, "cannot be a table name"],
  [{ ...TABLE, path: "gone.db" }, "gone.db: it does not exist"],
  [{ ...TABLE, path: "in.jsonl" }, "in.jsonl: file is not a database"],
])("a replay from %j says what is wrong", async (replay, expected) => {
  const { run } = project();
  await run({ dlq: TABLE });
  await expect(run({ replay })).rejects.toThrow(expected);
});
