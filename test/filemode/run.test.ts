import { existsSync, linkSync, lstatSync, symlinkSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { gzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { DeadLetterFile, derivedDeadLetterPath } from "../../lib/engine/files/dead-letter-sink.ts";
import { openOutput } from "../../lib/engine/files/output.ts";
import { FileTarget } from "../../lib/engine/files/target.ts";
import { textPayload } from "../../lib/record/payload.ts";
import { jsonl, writeFiles } from "../support/folder.ts";
import { startApi } from "../support/http.ts";
import { BAD, GOOD, MES, project } from "./support.ts";

const withoutTimes = (text) => text.replace(/_unix_ms":\d{13}/g, '_unix_ms":0');
const many = (count) =>
  jsonl(Array.from({ length: count }, (_, id) => ({ id: id % 100 ? id : null, pad: `${id ** 3}` })));
const cutOff = gzipSync(many(30_000)).subarray(0, -100);

describe("outputs", () => {
  test("have ROOTSYS's keys in their order, and the payload as it was written", async () => {
    const { run, read, at } = project();
    await run({ output: "new/folder/out.jsonl", source: "plant" });
    const head = '{"source":"plant","interface":{"name":"mes","version":"v1"}';
    const locator = JSON.stringify(at("in.jsonl"));
    const metadata = (line) =>
      `"metadata":{"content_type":"application/x-ndjson","filename":"in.jsonl","source_details":{"source_type":"file","locator":${locator}},"position":{"line":${line}}}`;
    expect(withoutTimes(read("new/folder/out.jsonl"))).toBe(
      `${head},"record_id":"a","ingested_at_unix_ms":0,"payload":{"kind":"Json","data":${GOOD}},${metadata(1)},"warnings":[]}\n`,
    );
    expect(withoutTimes(read("new/folder/out.dlq.jsonl")).replace(/"message":"[^"]+"/, '"message":""')).toBe(
      `${head},"payload":{"kind":"Json","data":${BAD}},${metadata(2)},"reason_codes":["RECORD_ID_STRICT_PATHS_UNRESOLVED"],"lineage":{"rejected_at_unix_ms":0,"pipeline_stage":"integration","driver_kind":"jsonl","record_id_policy":"strict","source_type":"file","source_locator":${locator}},"errors":[{"code":"RECORD_ID_STRICT_PATHS_UNRESOLVED","path":"/record_id_paths","message":""}]}\n`,
    );
  });

  test.each([
    ["o.jsonl", "file", "o.dlq.jsonl"],
    ["a.b/o", "file", "a.b/o.dlq"],
    ["o.jsonl", "sqlite", "o.dlq.db.jsonl"],
    ["o", "sqlite", "o.dlq.db"],
    ["/dev/shm/o", "file", "/dev/shm/o.dlq"],
    ["/dev/null", "file", "/dev/stderr"],
  ])("named %s have their %s of dead letters in %s", (output, kind, expected) => {
    expect(derivedDeadLetterPath(output, kind)).toBe(expected);
  });

  test("hold every record of many batches, in order", async () => {
    const { run, lines } = project({ "in.jsonl": many(12_000) });
    expect(await run()).toMatchObject({ read: 12_000, new: 11_880, rejected: 120 });
    const ids = Array.from({ length: 12_000 }, (_, id) => `${id}`).filter((id) => id % 100);
    expect(lines("out.jsonl").map(({ record_id }) => record_id)).toEqual(ids);
    expect(lines("out.dlq.jsonl").at(-1).metadata.position).toEqual({ line: 11_901 });
  });

  test("of an empty input are an empty file and no dead letters, not even old ones", async () => {
    const { run, read, at } = project({ "in.jsonl": "", "out.jsonl": "old\n", "out.dlq.jsonl": "old\n" });
    await run();
    expect([read("out.jsonl"), existsSync(at("out.dlq.jsonl"))]).toEqual(["", false]);
  });

  test("that are links stay links", async () => {
    const { run, read, lines, at } = project({ "in.jsonl": GOOD, "kept/letters": "old\n" });
    symlinkSync("kept/records", at("out.jsonl"));
    symlinkSync("kept/letters", at("out.dlq.jsonl"));
    await run();
    expect([lines("kept/records").length, read("kept/letters")]).toEqual([1, ""]);
    expect(["out.jsonl", "out.dlq.jsonl"].every((name) => lstatSync(at(name)).isSymbolicLink())).toBe(true);
  });

  test.each(["file", "sqlite"])("are untouched when the source breaks off (%s)", async (kind) => {
    const { run, snapshot } = project({ "in.jsonl.gz": cutOff, "out.jsonl": "old\n", "out.dlq.jsonl": "old\n" });
    const before = snapshot();
    await expect(run({ input: "in.jsonl.gz", dlq: { kind } })).rejects.toThrow("in.jsonl.gz");
    expect(snapshot()).toEqual(before);
  });

  test.skipIf(!existsSync("/dev/full"))("on a full disk fail the run", async () => {
    const { run, snapshot } = project();
    const before = snapshot();
    await expect(run({ output: "/dev/full", dlq: { path: "d.jsonl" } })).rejects.toThrow("the disk is full");
    await expect(run({ dlq: { path: "/dev/full" } })).rejects.toThrow("the disk is full");
    expect(snapshot()).toEqual(before);
  });

  test("keep an acknowledged batch, and nothing after it, when the run then fails", async () => {
    const { at, lines } = project();
    const written = () => ["out", "dlq"].map((name) => lines(name).map(({ payload }) => payload.data));
    const outcomes = (text) => [
      { status: "accepted", recordId: text, payload: textPayload(text), warnings: [] },
      { status: "rejected", payload: textPayload(text), errors: [] },
    ];
    {
      await using records = await openOutput(at("out"));
      await using letters = new DeadLetterFile(at("dlq"), {});
      const target = new FileTarget({ source: "s", interface: MES }, records, letters);
      await target.commit({ metadata: { filename: null }, acknowledge() {} }, outcomes("kept"));
      expect(written()).toEqual([["kept"], ["kept"]]);
      await target.commit({ metadata: { filename: null } }, outcomes("taken back"));
    }
    expect(written()).toEqual([["kept"], ["kept"]]);
  });

  test("hold a drop folder's readable files although another fails the run", async () => {
    const { run, lines } = project({ "drop/a.jsonl.gz": gzipSync(GOOD).subarray(0, 12), "drop/b.jsonl": GOOD });
    await expect(run({ input: "drop/*" })).rejects.toMatchObject({ code: "FILES_UNREADABLE" });
    expect(lines("out.jsonl").map(({ metadata }) => metadata.filename)).toEqual(["b.jsonl"]);
  });

  test("hold what was read up to a cap, with a warning that names it", async () => {
    const { url } = await startApi(({ query }) => ({ json: [{ id: query.page }] }));
    const page = { page_param: "page", page_size_param: "size", page_size: 1, max_pages: 2 };
    const { run, lines, warnings } = project({}, { driver: { kind: "rest", rest: { url, pagination: { page } } } });
    await run({ input: null });
    expect(lines("out.jsonl").map(({ record_id }) => record_id)).toEqual(["1", "2"]);
    expect(warnings).toMatchObject([{ code: "INCOMPLETE", message: expect.stringContaining("max_pages") }]);
  });

  test("are redacted, dead letters too", async () => {
    vi.stubEnv("ROOTLINE_SECRET_KEY", "a key for this test");
    onTestFinished(() => vi.unstubAllEnvs());
    const { run, read } = project({}, { redact: { hash: ["/qty"] } });
    await run();
    for (const name of ["out.jsonl", "out.dlq.jsonl"]) expect(read(name)).toMatch(/"qty":"hmac-sha256:/);
  });
});

describe("an output is refused, with nothing written, when it is", () => {
  test.each([
    ["the input", { output: "in.jsonl" }, "the input"],
    ["the input by another spelling", { output: "gone/../in.jsonl" }, "the input"],
    ["a link to the input", { output: "soft" }, "the input"],
    ["a hard link to the input", { dlq: { path: "hard" } }, "the input"],
    ["the interface", { output: "mes.json" }, "the interface"],
    ["the allowlist", { dlq: { path: "system/contracts/reference/allowlist.json" } }, "the allowlist"],
    ["the other output, through a linked folder", { dlq: { path: "here/out.jsonl" } }, "also the output"],
    ["the other output, through a link to no file yet", { dlq: { path: "dangling" } }, "also the output"],
    ["matched by the source's glob", { input: "here/*.jsonl" }, "would read it"],
    ["a hard link to a file that the glob matches", { input: "in.js*", output: "hard" }, "would read it"],
    ["named so that its dead letters are the input", { input: "out.dlq.jsonl" }, "Name another --output"],
    ["the file being replayed", { replay: { path: "out.dlq.jsonl" } }, "an --output of its own"],
    ["a folder", { output: "system" }, "it is a folder"],
    ["a database that lines would replace", { dlq: { path: "old.db" } }, "tables would be lost"],
    ["lines where a database is wanted", { dlq: { kind: "sqlite", path: "lax.json" } }, "no SQLite database"],
  ])("%s", async (_, options, reason) => {
    const { run, at, snapshot } = project({ "out.dlq.jsonl": "" });
    symlinkSync("in.jsonl", at("soft"));
    symlinkSync(".", at("here"));
    symlinkSync("out.jsonl", at("dangling"));
    linkSync(at("in.jsonl"), at("hard"));
    using database = new DatabaseSync(at("old.db"));
    database.exec("CREATE TABLE t (a)");
    const before = snapshot();
    await expect(run(options)).rejects.toMatchObject({
      code: "OUTPUT_REFUSED",
      message: expect.stringContaining(reason),
    });
    expect(snapshot()).toEqual(before);
  });

  test("the source's own database, named by a variable", async () => {
    const db = { connection: `$\{MES_DB}`, query: "SELECT 1" };
    const { run, at } = project({ "mes.db": "" }, { driver: { kind: "db", db } });
    vi.stubEnv("MES_DB", at("mes.db"));
    onTestFinished(() => vi.unstubAllEnvs());
    await expect(run({ input: null, dlq: { kind: "sqlite", path: "mes.db" } })).rejects.toThrow("a file of the source");
  });
});

describe("--format and --input", () => {
  test("swap in a file driver, while the lineage keeps the interface's kind", async () => {
    const driver = { kind: "db", filename: "mine", db: { connection: "gone.db", query: "SELECT 1" } };
    const { run, lines } = project({}, { driver });
    await run({ format: "text" });
    expect(lines("out.dlq.jsonl")[0]).toMatchObject({
      payload: { kind: "Text", data: GOOD },
      metadata: { content_type: "text/plain", filename: "mine" },
      lineage: { driver_kind: "db" },
    });
  });

  test("keep the interface's other file options", async () => {
    const { run, lines } = project({ "in.dat": "id!n\n007!a,b\n" }, { driver: { kind: "file", delimiter: "!" } });
    await run({ input: "in.dat", format: "csv" });
    expect(lines("out.jsonl")[0].payload.data).toEqual({ id: "007", n: "a,b" });
  });

  test("a file driver needs an input, and another driver says that it ignores one", async () => {
    await expect(project().run({ input: null })).rejects.toThrow("Add --input");
    const { run, warnings } = project({}, { driver: { kind: "db", db: { connection: "gone.db", query: "SELECT 1" } } });
    await expect(run()).rejects.toThrow("gone.db");
    expect(warnings).toMatchObject([{ code: "INPUT_IGNORED" }]);
  });
});

test("later runs read afresh and append, and one that fails leaves the earlier ones whole", async () => {
  const { start, lines, folder } = project({ "in.jsonl": GOOD, "out.jsonl": "old\n", "out.dlq.jsonl": "old\n" });
  const runs = start({ runs: 3 });
  await runs.next();
  writeFiles(folder, { "in.jsonl": jsonl([{ id: "b" }, BAD]) });
  await runs.next();
  writeFiles(folder, { "in.jsonl": cutOff });
  await expect(runs.next()).rejects.toThrow("in.jsonl");
  expect(lines("out.jsonl").map(({ record_id }) => record_id)).toEqual(["a", "b"]);
  expect(lines("out.dlq.jsonl")).toHaveLength(1);
});
