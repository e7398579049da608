import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { REQUEST_LIMITS } from "../../lib/base/request-limits.ts";
import { executeHere } from "../../lib/engine/store/execute-here.ts";
import { inspectSource } from "../../lib/ops/drafts/inspect.ts";
import { addPipeline } from "../../lib/ops/pipelines/add.ts";
import { getCheckpoint } from "../../lib/ops/pipelines/checkpoint.ts";
import { getRun } from "../../lib/ops/runs/get.ts";
import { getUpload } from "../../lib/ops/uploads/get.ts";
import { addUpload, uploadToPipeline } from "../../lib/ops/uploads/upload.ts";
import { cleanUpUploads } from "../../lib/store/uploads/clean-up.ts";
import { rootline } from "../support/cli.ts";
import { folderWith, jsonl } from "../support/folder.ts";
import { filePipeline, newCompany, pipelineHandle, runnerFor, useSession } from "../support/store.ts";

const session = useSession();
const file = (filename, bytes) => ({ filename, content: Readable.from([Buffer.from(bytes)]) });

async function uploadPipeline(keys = {}) {
  const company = await newCompany(session);
  const driver = { kind: "file", upload: "lots.csv" };
  const document = { name: "lots", version: "v1", driver, record_id_paths: ["/id"], ...keys };
  await addPipeline(session, { company, document, approve: true });
  return pipelineHandle(session, company, "lots");
}

async function drop({ ref }, filename, bytes, options = {}) {
  const { id } = await uploadToPipeline({ ...session, executesRuns: true }, { ...ref, ...file(filename, bytes) });
  return executeHere(session.store, id, { signal: new AbortController().signal, ...options });
}

async function kept(company) {
  const rows = await session.store.sql`
    select filename from uploads u join companies c on c.id = u.company_id where slug = ${company} order by u.id`;
  return rows.map(({ filename }) => filename);
}

describe("reading an upload", () => {
  it("gives back every byte across chunk borders, however the pieces came", async () => {
    const lots = await uploadPipeline();
    const lines = Array.from(
      { length: 2500 },
      (_, id) => `{"id":${id},"n":12345678901234567890,"t":"${"한".repeat(300)}"}`,
    );
    const bytes = Buffer.from(lines.join("\n"));
    const content = Readable.from([bytes.subarray(0, 7), bytes.subarray(7, 2_200_001), bytes.subarray(2_200_001)]);
    await addUpload(session, { company: lots.ref.company, ...file("other.csv", "id\n1\n") });
    const { id } = await uploadToPipeline(
      { ...session, executesRuns: true },
      { ...lots.ref, filename: "a.jsonl", content },
    );
    await executeHere(session.store, id, { signal: new AbortController().signal });
    expect(await lots.payloads()).toEqual(lines);
  });

  it("reads each format, with a copy of those that must seek that not even a crash could leave behind", async () => {
    const folder = folderWith({ "lots.csv": "id,zip\na,00123\n" });
    const lots = await uploadPipeline();
    const scratch = join(process.env.ROOTLINE_HOME, "scratch");
    const files = { "lots.csv.gz": gzipSync("id;zip\na;00123\n") };
    for (const name of ["lots.xlsx", "lots.parquet", "lots.arrow"]) {
      await rootline(["convert", join(folder, "lots.csv"), join(folder, name)]);
      files[name] = readFileSync(join(folder, name));
    }
    const namesWhileReading = [];
    const onProgress = () => namesWhileReading.push(existsSync(scratch) ? readdirSync(scratch) : []);
    vi.stubEnv("TMPDIR", join(folder, "missing"));
    onTestFinished(() => void vi.unstubAllEnvs());
    for (const [name, bytes] of Object.entries(files)) {
      expect(await drop(lots, name, bytes, { onProgress }), name).toMatchObject({
        status: "succeeded",
        counts: { read: 1, rejected: 0 },
      });
      expect(await lots.payloads()).toEqual(['{"id":"a","zip":"00123"}']);
    }
    expect(new Set(namesWhileReading.map((names) => names.length))).toEqual(new Set([0]));
  });

  it("goes on where a stopped run left off", async () => {
    const lots = await uploadPipeline();
    const stop = new AbortController();
    const records = jsonl(Array.from({ length: 16_000 }, (_, id) => ({ id })));
    const first = await drop(lots, "a.jsonl", records, {
      signal: stop.signal,
      onProgress: () => stop.abort(new Error("stop")),
    });
    expect(first.counts.read).toBe(5000);
    expect((await lots.run()).counts).toMatchObject({ read: 11_000, new: 11_000 });
  });

  it("says what to do when nothing was uploaded, and never reads another company's file", async () => {
    await addUpload(session, { company: await newCompany(session), ...file("lots.csv", "id\n1\n") });
    const lots = await uploadPipeline();
    expect((await lots.run()).error).toMatchObject({
      code: "UPLOAD_MISSING",
      message: expect.stringContaining("Drop one"),
    });
  });

  it("is inspected, with the records found inside a wrapper and nothing else pinned", async () => {
    const company = await newCompany(session);
    const { name } = await addUpload(session, {
      company,
      ...file("Day Lots.json", '{"ok":true,"data":[{"id":1},{"id":2}]}'),
    });
    const report = await inspectSource(session, { company, document: { driver: { kind: "file", upload: name } } });
    expect(report.interface).toMatchObject({ name: "day-lots", record_id_paths: ["/id"] });
    expect(report.interface.driver).toEqual({ kind: "file", upload: "Day Lots.json", items_pointer: "/data" });
  });
});

describe("a new file", () => {
  it("replaces a pipeline's upload, as a whole read", async () => {
    const lots = await uploadPipeline({ detect_deletes: true });
    await drop(lots, "monday.csv", "id,qty\na,1\nb,1\n");
    expect((await drop(lots, "tuesday.csv", "id,qty\na,2\n")).counts).toMatchObject({ changed: 1, deleted: 1 });
    expect((await lots.run()).counts).toMatchObject({ read: 1, unchanged: 1 });
    expect((await getUpload(session, lots.ref)).upload).toMatchObject({ filename: "tuesday.csv", size: 11 });
  });

  it("serves one run of a pipeline that reads a path, with no delete and no cursor moved", async () => {
    const lots = await filePipeline(session, { detect_deletes: true });
    await lots.load([{ id: 1 }]);
    expect((await drop(lots, "late.jsonl", '{"id":2}\n')).counts).toMatchObject({ new: 1, deleted: 0 });

    await lots.revise({ incremental: { path: "/id" } });
    await lots.load([{ id: 5 }]);
    const before = await getCheckpoint(session, lots.ref);
    expect((await drop(lots, "late.jsonl", '{"id":3}\n{"id":9}\n')).counts.new).toBe(2);
    expect(await getCheckpoint(session, lots.ref)).toEqual(before);
  });

  it("gets a run of its own, even when the next comes before a runner has started it", async () => {
    const lots = await uploadPipeline();
    await uploadToPipeline(session, { ...lots.ref, ...file("a.csv", "id,n\na,1\n") });
    const last = await uploadToPipeline(session, { ...lots.ref, ...file("b.csv", "id,n\nb,1\n") });
    await cleanUpUploads(session.store.sql);
    await runnerFor(session);
    const status = async () => (await getRun(session, { company: lots.ref.company, run: last.id })).status;
    await expect.poll(status).toBe("succeeded");
    expect((await lots.status()).recordCount).toBe(2);
  });

  it("never takes the name of another file or of a pipeline's upload", async () => {
    const { company } = (await uploadPipeline()).ref;
    const nameOf = async (filename, text) => (await addUpload(session, { company, ...file(filename, text) })).name;
    expect(await nameOf("lots.csv", "a")).toBe("lots-2.csv");
    expect(await nameOf("lots.csv", "b")).toBe("lots-3.csv");
    expect(await nameOf("lots.csv", "a")).toBe("lots-2.csv");
    expect(await nameOf(`\${HOME}.csv`, "a")).toBe("_{HOME}.csv");
  });

  it("is refused when it is empty, cut off or too large, and the file before it stays", async () => {
    const lots = await uploadPipeline();
    await drop(lots, "good.csv", "id,n\na,1\n");
    const send = (input) => uploadToPipeline(session, { ...lots.ref, ...file("bad.csv", "id\n"), ...input });
    async function* breaking() {
      yield Buffer.alloc(1_500_000, "x");
      throw new Error("The connection was lost.");
    }
    await expect(send(file("bad.csv", ""))).rejects.toMatchObject({ code: "UPLOAD_EMPTY" });
    await expect(send({ size: 10 })).rejects.toMatchObject({ code: "UPLOAD_CUT_OFF" });
    await expect(send({ size: REQUEST_LIMITS.upload + 1 })).rejects.toMatchObject({ kind: "too_large" });
    await expect(send({ content: breaking() })).rejects.toThrow("lost");
    await expect(send({ filename: "a/b.csv" })).rejects.toMatchObject({ kind: "invalid" });
    expect(await kept(lots.ref.company)).toEqual(["good.csv"]);
  });
});

it("cleans up what was replaced or has served at once, and what nothing reads after a day", async () => {
  const lots = await uploadPipeline();
  const { company } = lots.ref;
  await drop(lots, "old.csv", "id,n\na,1\n");
  await drop(lots, "current.csv", "id,n\nb,1\n");
  await drop(await filePipeline(session, {}, { company, name: "other" }), "once.jsonl", '{"id":1}');
  await addUpload(session, { company, ...file("draft.csv", "id\n") });
  await cleanUpUploads(session.store.sql);
  expect(await kept(company)).toEqual(["current.csv", "draft.csv"]);
  await session.store.sql`update uploads set uploaded_at = uploaded_at - interval '25 hours'`;
  await cleanUpUploads(session.store.sql);
  expect(await kept(company)).toEqual(["current.csv"]);
});
