import { appendFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import { RootlineError } from "../../lib/base/errors.ts";
import { UNLIMITED_REACH } from "../../lib/base/reach.ts";
import { openSource, sourceContext } from "../../lib/sources/open.ts";
import { parseInterface } from "../../lib/sources/parse-interface.ts";
import { BATCH_ITEMS } from "../../lib/sources/source.ts";
import { zip } from "../formats/read/support.ts";
import { folderWith, writeFiles } from "../support/folder.ts";
import { readSource } from "../support/source.ts";

const LONG = Array.from({ length: BATCH_ITEMS + 2 }, (_, index) => `${index}\n`).join("");

function driverFor(kind, files, input = Object.keys(files)[0]) {
  const folder = folderWith(files);
  return { folder, driver: { kind, input: join(folder, input) } };
}

/** The batches that come before a read fails, and its error. */
async function readUntilFailure(driver, overrides) {
  const source = openSource(await parseInterface({ name: "test", version: "v1", driver }), sourceContext(overrides));
  const batches = [];
  try {
    for await (const batch of source) batches.push(batch);
  } catch (error) {
    const checkpoint = batches.findLast((batch) => batch.checkpoint !== undefined)?.checkpoint;
    return { error, checkpoint, texts: batches.flatMap((batch) => batch.items.map((item) => item.payload.text)) };
  }
  throw new Error("The read did not fail.");
}

describe("a single file", () => {
  test("is read whole on every run, and resumes after an interruption only while it is unchanged", async () => {
    const { driver } = driverFor("jsonl", { "a.jsonl": LONG });
    const first = await readSource({ driver });
    expect([first.texts.length, first.whole, first.checkpoint]).toEqual([BATCH_ITEMS + 2, true, null]);

    const { checkpoint } = first.batches[0];
    const resumed = await readSource({ driver }, { checkpoint });
    expect([resumed.texts, resumed.whole, resumed.checkpoint]).toEqual([["5000", "5001"], false, null]);
    expect(resumed.items[0].position).toEqual({ line: BATCH_ITEMS + 1 });
    expect((await readSource({ driver: { ...driver, kind: "text" } }, { checkpoint })).whole).toBe(true);
    appendFileSync(driver.input, "1\n");
    expect((await readSource({ driver }, { checkpoint })).texts.length).toBe(BATCH_ITEMS + 3);
  });

  test.each([
    ["jsonl", "", false],
    ["binary", "", false],
    ["jsonl", gzipSync(""), false],
    ["file", "\ufeff\r\n", false],
    ["file", "id,qty\n", true],
    ["file", "[]", true],
  ])("read as %s and holding %j is whole: %s", async (kind, content, whole) => {
    expect((await readSource({ driver: driverFor(kind, { "a.csv": content }).driver })).whole).toBe(whole);
  });

  test("whose name has glob characters is that file", async () => {
    const { driver } = driverFor("jsonl", { "a[1].jsonl": "1", "a1.jsonl": "2" });
    expect(await readSource({ driver })).toMatchObject({ texts: ["1"], whole: true });
  });

  test("names the archive member of each batch, and tells what was detected", async () => {
    const { driver } = driverFor("file", { "x.zip": zip({ "d/a.csv": "id;n\n1;2\n", "b.jsonl": "{}" }) });
    const detected = [];
    const { batches } = await readSource({ driver }, { onDetect: (settings) => detected.push(settings) });
    const source_details = (member) => ({ source_type: "file", locator: `${driver.input}!/${member}` });
    expect(batches.map((batch) => batch.metadata)).toEqual([
      { content_type: "text/csv", filename: "a.csv", source_details: source_details("d/a.csv"), tabular: true },
      { content_type: "application/x-ndjson", filename: "b.jsonl", source_details: source_details("b.jsonl") },
    ]);
    expect(detected[0]).toEqual({ format: "csv", encoding: "utf-8", delimiter: ";", header_row: 1 });
  });

  test("that breaks off gives its sound records before the error", async () => {
    const { texts, error } = await readUntilFailure(driverFor("file", { "a.json": "[1,2,{" }).driver);
    expect([texts, error.code]).toEqual([["1", "2"], "FILE_CUT_OFF"]);
  });

  test("that is missing, a folder or not named is a clear error", async () => {
    const { folder, driver } = driverFor("file", {}, "none.csv");
    await expect(readSource({ driver })).rejects.toThrow(/none\.csv: it does not exist/);
    await expect(readSource({ driver: { kind: "text", input: folder } })).rejects.toThrow(/is a folder/);
    await expect(readSource({ driver: { kind: "jsonl" } })).rejects.toThrow(/driver\.input.*--input/);
  });

  test("stops with the reason of a cancel", async () => {
    const cancel = new AbortController();
    const { driver } = driverFor("file", { "a.jsonl": LONG });
    const { error } = await readUntilFailure(driver, { signal: cancel.signal, onDetect: () => cancel.abort("stop") });
    expect(error).toBe("stop");
  });
});

describe("a drop folder", () => {
  test("gives its new and changed files in natural order, and no lock files", async () => {
    const litter = { "~$2.jsonl": "x", ".~lock.2.jsonl#": "x", "3.jsonl.part": "x", "sub/4.jsonl": "x" };
    const { folder, driver } = driverFor("jsonl", { "10.jsonl": "10", "2.jsonl": "2", ...litter }, "*");
    const first = await readSource({ driver });
    expect([first.texts, first.whole]).toEqual([["2", "10"], false]);
    expect((await readSource({ driver }, { checkpoint: first.checkpoint })).batches).toEqual([]);
    writeFiles(folder, { "1.jsonl": "1", "10.jsonl": "100" });
    expect((await readSource({ driver }, { checkpoint: first.checkpoint })).texts).toEqual(["1", "100"]);
  });

  test("reads past an unreadable file, names it, and tries it again", async () => {
    const files = { "a.json": "[1]", "b.json": "[", "c.json": "[3]", "secret.json": "[4]" };
    const { folder, driver } = driverFor("file", files, "*.json");
    async function file(path) {
      if (path.endsWith("secret.json")) throw new RootlineError("OUT_OF_REACH", "It is outside the data folder.");
      return path;
    }
    const { texts, error, checkpoint } = await readUntilFailure(driver, { reach: { ...UNLIMITED_REACH, file } });
    expect([texts, error.code]).toEqual([["1", "3"], "FILES_UNREADABLE"]);
    expect(error.issues.map(({ message }) => /\w+\.json/.exec(message)[0]).sort()).toEqual(["b.json", "secret.json"]);
    writeFiles(folder, { "b.json": "[2]" });
    rmSync(join(folder, "secret.json"));
    expect((await readSource({ driver }, { checkpoint })).texts).toEqual(["2"]);
  });

  test("resumes inside a file, and remembers every one of many", async () => {
    const many = Object.fromEntries(Array.from({ length: 230 }, (_, index) => [`[b]/z${index}.jsonl`, "0"]));
    const { driver } = driverFor("jsonl", { "[b]/a.jsonl": LONG, ...many }, "[b]/*.jsonl");
    const first = await readSource({ driver });
    expect((await readSource({ driver }, { checkpoint: first.batches[0].checkpoint })).texts.length).toBe(232);
    expect((await readSource({ driver }, { checkpoint: first.checkpoint })).texts).toEqual([]);
  });

  test("leaves a file that keeps growing for the next run", async () => {
    const { folder, driver } = driverFor("jsonl", { "a.jsonl": "1\n", "b.jsonl": "2\n" }, "*.jsonl");
    const copying = setInterval(() => writeFileSync(join(folder, "a.jsonl"), "1\n", { flag: "a" }), 20);
    onTestFinished(() => clearInterval(copying));
    expect(await readSource({ driver })).toMatchObject({
      texts: ["2"],
      incomplete: expect.stringContaining("a.jsonl"),
    });
  });

  test("warns when nothing matches, and fails when its folder is missing", async () => {
    const { folder, driver } = driverFor("file", {}, "*.csv");
    expect((await readSource({ driver })).warnings[0].code).toBe("NO_FILES");
    await expect(readSource({ driver: { kind: "file", input: join(folder, "gone/*.csv") } })).rejects.toThrow(
      /gone: it does not exist/,
    );
  });
});
