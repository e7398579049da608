import { spawnSync } from "node:child_process";
import { closeSync, existsSync, openSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { ROOT, rootline, startRootline } from "../support/cli.ts";
import { jsonl } from "../support/folder.ts";
import { BAD, GOOD, project } from "./support.ts";

const RUN = ["run", "--interface", "mes.json", "--input", "in.jsonl", "--output", "out.jsonl"];
const MERGE = ["merge", "--inputs", "out.jsonl", "--inputs", "out.jsonl", "--output", "all.jsonl"];
const interval = (seconds) => ["--schedule-mode", "interval", "--interval-seconds", `${seconds}`, "--max-runs", "2"];

test("run reports in ROOTSYS's lines, and rejects do not fail it", async () => {
  const { folder, lines } = project();
  const { status, stdout, stderr } = await rootline([...RUN, ...interval(1)], { cwd: folder });
  const summary = (index) => [
    `{"event":"run_summary","payload":{"dlq_records":1,"input_records":2,"integration_records":1,"run_index":${index},"source":"mes"},"ts_unix_ms":0}`,
    `run ${index}: records=1 | dead_letters=1`,
  ];
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout.replace(/\d{13}/g, "0")).toBe(
    jsonl([
      ...summary(1),
      ...summary(2),
      "total runs: 2 | total records: 2 | total dead_letters: 2",
      '{"event":"pipeline_metrics","payload":{"dlq_records_total":2,"input_records_total":4,"integration_records_total":2,"runs_total":2},"ts_unix_ms":0}',
    ]),
  );
  const [first, second] = lines("out.jsonl").map((record) => record.ingested_at_unix_ms);
  expect(second - first).toBeGreaterThan(900);
});

test.each([
  [["--max-runs", "x"], 2, "whole number"],
  [["--dlq-sink", "csv"], 2, "file, sqlite"],
  [["--max-runs", "2"], 1, "Add --schedule-mode interval"],
  [interval(0), 1, "each 1 or more"],
  [["--enable-product-flow"], 1, "no product flow"],
  [["--contract-registry", "gone.json"], 1, "There is no allowlist at gone.json"],
])("run with %j exits with %i", async (flags, expected, message) => {
  const { folder, at } = project();
  const { status, stdout, stderr } = await rootline([...RUN, ...flags], { cwd: folder });
  expect([status, stdout, existsSync(at("out.jsonl"))]).toEqual([expected, "", false]);
  expect(stderr).toContain(message);
});

test("in a pipe, standard output holds only records", async () => {
  const { folder } = project({}, { filter: "qty" });
  const input = jsonl([GOOD, BAD.replace("1e400", "1"), { qty: 0 }]);
  const { stdout, stderr } = await rootline([...RUN, "--input", "-", "--output", "-"], { cwd: folder, input });
  expect(JSON.parse(stdout)).toMatchObject({ record_id: "a", metadata: { source_details: { locator: "stdin" } } });
  expect(stderr).toContain('"reason_codes"');
  expect(stderr).toContain("run 1: records=1 | dead_letters=1 | filtered=1");
});

test.skipIf(process.platform === "win32")("files behind the standard streams are appended to, and guarded", () => {
  const { folder, at, lines, read } = project({ log: '"earlier"\n' });
  const stdio = [openSync(at("in.jsonl")), openSync(at("log"), "a"), "pipe"];
  const run = (...flags) =>
    spawnSync(process.execPath, [join(ROOT, "bin/rootline.js"), ...RUN, ...flags], { cwd: folder, stdio });
  run("--output", "/dev/stdout");
  expect(lines("log")).toMatchObject(["earlier", { record_id: "a" }]);
  expect(run("--input", "-", "--output", "in.jsonl").status).toBe(1);
  expect(read("in.jsonl")).toBe(jsonl([GOOD, BAD]));
  stdio.slice(0, 2).forEach(closeSync);
});

test("Ctrl-C between runs ends the command and keeps the finished run", async () => {
  const { folder, lines } = project();
  const { child, output, done } = startRootline([...RUN, ...interval(99_999_999)], { cwd: folder });
  await expect.poll(() => output.stdout, { timeout: 60_000 }).toContain("run 1:");
  child.kill("SIGINT");
  expect(await done).toMatchObject({ status: 1, stderr: "Error: Interrupted.\n" });
  expect(lines("out.jsonl")).toHaveLength(1);
});

test("a cancelled run leaves the old files as they were", async () => {
  const { run, snapshot } = project({ "in.jsonl": jsonl(Array(20_000).fill(GOOD)), "out.jsonl": "old\n" });
  const before = snapshot();
  const cancel = new AbortController();
  const onProgress = () => cancel.abort(new Error("Stop."));
  await expect(run({ signal: cancel.signal, onProgress })).rejects.toThrow("Stop.");
  expect(snapshot()).toEqual(before);
});

test("merge dedupes only when asked, and warns of duplicates that differed", async () => {
  const { folder, run } = project({ "in.jsonl": jsonl([GOOD, { id: "a" }]) });
  await run();
  expect(await rootline(MERGE, { cwd: folder })).toEqual({
    status: 0,
    stdout: "total: 4 | written: 4 | duplicates: 0\n",
    stderr: "",
  });
  expect(await rootline([...MERGE, "--dedupe"], { cwd: folder })).toEqual({
    status: 0,
    stdout: "total: 4 | written: 1 | duplicates: 3\n",
    stderr: expect.stringContaining("2 of the duplicates differed"),
  });
});

test("neither command loads the store's code or makes a home", async () => {
  const { folder, at, read } = project({
    "hook.mjs": `
      import { appendFileSync } from "node:fs";
      import { registerHooks } from "node:module";
      registerHooks({ load: (url, context, next) => (appendFileSync("loaded", url + "\\n"), next(url, context)) });`,
  });
  const env = { NODE_OPTIONS: `--import=${pathToFileURL(at("hook.mjs"))}`, ROOTLINE_HOME: at("home") };
  for (const args of [RUN, MERGE]) expect((await rootline(args, { cwd: folder, env })).status).toBe(0);
  const loaded = read("loaded")
    .replaceAll(`${pathToFileURL(ROOT)}/`, "")
    .split("\n");
  expect(loaded).toEqual(expect.arrayContaining(["lib/engine/run.ts", "lib/engine/files/merge-files.ts"]));
  const store = /^(?:db|runner|lib\/(?:store|ops))\/|node_modules\/(?:postgres|pg-boss|drizzle-orm|next)\//;
  expect(loaded.filter((path) => store.test(path))).toEqual([]);
  expect(existsSync(at("home"))).toBe(false);
});
