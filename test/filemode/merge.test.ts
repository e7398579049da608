import { gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { ScratchFile } from "../../lib/base/scratch-file.ts";
import { KeyPartitions } from "../../lib/engine/files/key-partitions.ts";
import { mergeFiles } from "../../lib/engine/files/merge-files.ts";
import { standardLine } from "../../lib/engine/files/record-line.ts";
import { anyText, damaged, jsonText, SEEDED } from "../record/support.ts";
import { rootline } from "../support/cli.ts";
import { folderWith, jsonl, writeFiles } from "../support/folder.ts";
import { project } from "./support.ts";

const NO_METADATA = '"metadata":{"content_type":null,"filename":null,"source_details":null}';

function line(id, data = "1", { source = "s", name = "n", version = "v" } = {}) {
  const head = JSON.stringify({ source, interface: { name, version }, record_id: id, ingested_at_unix_ms: 5 });
  return `${head.slice(0, -1)},"payload":{"kind":"Json","data":${data}},${NO_METADATA},"warnings":[]}`;
}

function merge({ at }, inputs, options = {}) {
  const { signal } = new AbortController();
  return mergeFiles({ inputs: inputs.map(at), output: at("all.jsonl"), signal, ...options });
}

test("without dedupe, the outputs of a run come through byte for byte", async () => {
  const files = project({ "in.bin": Buffer.from([0, 255]) });
  await files.run({ using: "lax.json" });
  await files.run({ using: "lax.json", input: "in.bin", format: "binary", output: "bin.jsonl" });
  const inputs = ["out.jsonl", "bin.jsonl", "out.jsonl"];
  expect(await merge(files, inputs)).toEqual({ total: 5, duplicates: 0, differing: 0 });
  expect(files.read("all.jsonl")).toBe(inputs.map(files.read).join(""));
});

test("it keeps the first or last of each key in the input's order, and counts those that differ from it", async () => {
  const files = project();
  const part = fc.constantFrom("a", "a|a", '",');
  const entries = fc.array(fc.tuple(part, part, fc.nat(2), fc.boolean()), { maxLength: 30, size: "max" });
  await fc.assert(
    fc.asyncProperty(entries, fc.constantFrom("first", "last"), async (records, keep) => {
      const lines = records.map(([version, id, n, isSwapped]) =>
        line(id, isSwapped ? `{"b": 1.50, "a": 900719925474099${n + 2}}` : `{"a":900719925474099${n + 2},"b":1.5}`, {
          version,
        }),
      );
      writeFiles(files.folder, { a: jsonl(lines.slice(0, 10)), b: jsonl(lines.slice(10)) });
      const keptFor = ([version, id]) =>
        records[keep === "first" ? "findIndex" : "findLastIndex"]((other) => other[0] === version && other[1] === id);
      const kept = lines.filter((_, index) => keptFor(records[index]) === index);
      expect(await merge(files, ["a", "b"], { keep })).toEqual({
        total: lines.length,
        duplicates: lines.length - kept.length,
        differing: records.filter((record) => records[keptFor(record)][2] !== record[2]).length,
      });
      expect(files.read("all.jsonl")).toBe(jsonl(kept));
    }),
    { ...SEEDED, numRuns: 40 },
  );
});

test("long lines and characters outside ASCII survive dedupe", async () => {
  const lines = ["a", "b", "a", "c"].map((id, index) => line(id, JSON.stringify(`${index}공장`.repeat(200_000))));
  const files = project({ a: jsonl(lines) });
  expect(await merge(files, ["a"], { keep: "last" })).toMatchObject({ duplicates: 1, differing: 1 });
  expect(files.read("all.jsonl") === jsonl(lines.slice(1))).toBe(true);
});

test.each(["first", "last"])("keys that have spilled to disk still meet their duplicates (%s)", (keep) => {
  using file = new ScratchFile(folderWith());
  const keys = new KeyPartitions(file);
  for (let ordinal = 0; ordinal < 3000; ordinal++) {
    keys.add(`key ${ordinal % 3}`, { ordinal, offset: 2 ** 40, length: 1, checksum: 2 ** 32 - 1 });
  }
  const pairs = [];
  for (const partition of keys) partition.forEachDuplicate(keep, (lost, kept) => pairs.push([lost, kept]));
  expect(file.size).toBeGreaterThan(0);
  expect(new Set(pairs.map(([lost]) => lost.ordinal)).size).toBe(2997);
  for (const [lost, kept] of pairs) {
    expect(kept).toEqual({ ...lost, offset: 2 ** 40, ordinal: (keep === "first" ? 0 : 2997) + (lost.ordinal % 3) });
  }
});

test("an envelope that another tool rewrote is put in order, and meets its duplicate", async () => {
  const data = '{"2": 1.0, "1": 1e400}';
  const rewritten = `{"warnings": [], "extra": 1, "payload": {"data": ${data}, "kind": "Json"}, "record_id": "\\u00e9", "ingested_at_unix_ms": 5, "interface": {"version": "v", "name": "n"}, "source": "s"}`;
  const files = project({ a: `\ufeff${rewritten}\r\n\r\n`, "b.gz": gzipSync(line("é", data)) });
  expect(await merge(files, ["a", "b.gz"], { keep: "first" })).toEqual({ total: 2, duplicates: 1, differing: 0 });
  expect(files.read("all.jsonl")).toBe(jsonl([line("é", data)]));
});

test("the quick check of a line agrees with the full one", async () => {
  const attempt = (text) => {
    try {
      return standardLine({ text, place: "" }).replace(/\s/g, "");
    } catch (error) {
      return error.code;
    }
  };
  const lines = fc.tuple(anyText, jsonText).map(([id, data]) => line(id, data));
  await fc.assert(
    // A space in front sends any line the long way.
    fc.property(damaged(lines), (text) => void expect(attempt(text)).toBe(attempt(` ${text}`))),
    { ...SEEDED, numRuns: 2000 },
  );
});

test.each([
  [line("x").slice(0, -9), /b, line 3: It is not valid JSON/],
  [line("x", "1,2"), /b, line 3: It is not valid JSON/],
  [line("x").replace(',"warnings":[]', ""), /b, line 3: It is not a record.*\n.*\/warnings: It is missing/],
  [line("x").replace("warnings", "errors"), /b, line 3: It is a dead letter, where a record is expected/],
  [Buffer.from(line("caf\xe9"), "latin1"), /b, line 3: It is not valid UTF-8/],
])("a bad line is named, and the old output stays (%#)", async (bad, expected) => {
  const b = Buffer.concat([Buffer.from(`${line("1")}\n\n`), Buffer.from(bad)]);
  const files = project({ a: line("0"), b, "all.jsonl": "old\n" });
  const before = files.snapshot();
  for (const keep of [undefined, "first"]) await expect(merge(files, ["a", "b"], { keep })).rejects.toThrow(expected);
  expect(files.snapshot()).toEqual(before);
});

test("an output that is an input, and an input that is missing, are refused", async () => {
  const files = project({ "all.jsonl": line("0") });
  await expect(merge(files, ["./all.jsonl"])).rejects.toThrow("that is also an input");
  await expect(merge(files, ["in.jsonl", "gone"])).rejects.toThrow("gone: it does not exist");
});

test("a dedupe into a pipe works where no home can be made", async () => {
  const cwd = folderWith({ "a.jsonl": `${line("1")}\n${line("1")}\n`, file: "" });
  const args = ["merge", "--inputs", "a.jsonl", "--dedupe", "--output", "-"];
  const merged = await rootline(args, { cwd, env: { ROOTLINE_HOME: `${cwd}/file/home` } });
  expect(merged).toMatchObject({ status: 0, stdout: `${line("1")}\n` });
});
