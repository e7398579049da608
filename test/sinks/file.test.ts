import { appendFileSync, readdirSync, readFileSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { addSink } from "../../lib/ops/sinks/add.ts";
import { testSink } from "../../lib/ops/sinks/test.ts";
import { folderWith } from "../support/folder.ts";
import { numbered, sinkFor, useSinkSession } from "../support/sinks.ts";
import { filePipeline } from "../support/store.ts";

const session = useSinkSession();

async function fileSink(count, settings = {}, files = {}) {
  const folder = folderWith(files);
  const path = join(folder, "out.jsonl");
  const lots = await filePipeline(session);
  await lots.load(numbered(count));
  const sink = await sinkFor(session, lots, { kind: "file", path, ...settings });
  const paths = () =>
    readdirSync(folder)
      .sort()
      .map((name) => join(folder, name));
  const seqs = () =>
    paths()
      .flatMap((file) => readFileSync(file, "utf8").split("\n").slice(0, -1))
      .map((line) => JSON.parse(line).seq);
  return { lots, sink, path, paths, seqs };
}

test("files are rotated by size, and their names sort in the order of their lines", async () => {
  const { sink, paths, seqs } = await fileSink(40, { rotate_bytes: 2000 });
  await sink.deliver();
  expect(paths().length).toBeGreaterThan(5);
  expect(paths().filter((path) => statSync(path).size > 2000)).toEqual([]);
  expect(seqs()).toEqual(numbered(40).map(({ id }) => id));
});

test("a file of an earlier period is rotated though nothing is delivered", async () => {
  const { sink, path, paths } = await fileSink(2, { rotate_every: "100w" });
  await sink.deliver();
  expect(paths()).toEqual([path]);
  utimesSync(path, 1, 1);
  await session.store.sql`update sinks set tidy_at = tidy_at - interval '1 minute'`;
  await sink.deliver();
  expect(paths()).toEqual([expect.stringMatching(/out\.\d{8}T\d{9}Z\.jsonl$/)]);
});

test.each([
  ["a few bytes", '{"vers'],
  ["a long line", `{"version_id":"${"x".repeat(200_000)}`],
  ["zeros", "\0".repeat(4096)],
])("a tail of %s that a crash left is cut off", async (_, tail) => {
  const { lots, sink, path, seqs } = await fileSink(2);
  await sink.deliver();
  appendFileSync(path, tail);
  await lots.load(numbered(3));
  await sink.deliver();
  expect(seqs()).toEqual([1, 2, 3]);
});

test.each(["notes without a line break", '{"id":1}\n', '{"version_id":"a-1"}\nnotes'])(
  "a file that holds %j is left alone",
  async (text) => {
    const { sink, path } = await fileSink(1, { rotate_bytes: 1 }, { "out.jsonl": text });
    expect(await sink.deliver()).toMatchObject({ lag: 1, lastError: { code: "SINK_FILE_FOREIGN" } });
    expect(readFileSync(path, "utf8")).toBe(text);
  },
);

test("a folder in the file's place is named", async () => {
  const { sink } = await fileSink(1, {}, { "out.jsonl/inside": "" });
  await expect(sink.call(testSink)).rejects.toThrow("it is a folder");
});

test("two sinks cannot share a file", async () => {
  const { sink, path } = await fileSink(1);
  await expect(sink.edit({ name: "other" })).rejects.toMatchObject({ issues: [{ code: "SINK_FILE_TAKEN" }] });
  await expect(
    addSink(session, { company: sink.ref.company, document: { name: "out", kind: "file", path } }),
  ).resolves.toMatchObject({ created: false });
});
