import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, rootline, startRootline } from "../support/cli.ts";
import { folderWith, jsonl, writeFiles } from "../support/folder.ts";
import { filePipeline, newCompany, useSession } from "../support/store.ts";

const session = useSession();
const options = (cwd = ROOT) => ({ cwd, env: { DATABASE_URL: session.store.url } });
const lots = { name: "lots", version: "v1", driver: { input: "lots.jsonl" }, record_id_paths: ["/id"] };

test("a file goes in, its dead letter is replayed, and the records come out", async () => {
  const folder = folderWith({
    "lots.json": { ...lots, required_paths: ["/qty"] },
    "lots.jsonl": jsonl(['{"id":"a","qty":1.50}', { id: "b" }]),
  });
  const here = (line) => rootline(line.split(" "), options(folder));
  const elsewhere = (line) => rootline(line.split(" "), options());

  expect((await here("company create acme")).status).toBe(0);
  expect(await here("pipeline add acme lots.json")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("--approve"),
  });
  expect((await here("pipeline add acme lots.json --approve --every 5m")).stdout).toBe("Added lots (every 5m).\n");
  expect(JSON.parse((await elsewhere("pipeline run acme lots --json")).stdout)).toMatchObject({
    status: "succeeded",
    counts: { read: 2, new: 1, changed: 0, unchanged: 0, filtered: 0, rejected: 1, deleted: 0 },
  });
  expect(JSON.parse((await here("export acme lots --dead-letters")).stdout).payload.data).toEqual({ id: "b" });

  writeFiles(folder, { "lots.json": { ...lots, version: "v2" } });
  await here("pipeline add acme lots.json --approve");
  expect((await here("pipeline replay acme lots")).stdout).toMatch(/succeeded: 1 read, 1 new \(1 resolved/);
  expect(JSON.parse((await here("pipeline list acme --json")).stdout)).toMatchObject([
    { name: "lots", record_count: 2, open_dead_letters: 0 },
  ]);
  await here("export acme lots --output out/lots.csv");
  expect(readFileSync(join(folder, "out/lots.csv"), "utf8").trim().split("\r\n")).toEqual(["id,qty", "a,1.50", "b,"]);
});

test("a changed contract comes with a warning for each thing that it leaves in the store", async () => {
  const pipeline = await filePipeline(session);
  await pipeline.load([{ id: 1, qty: 1 }, { id: 2 }, { id: 3, qty: 1 }]);
  async function warningsFor(version, rules) {
    const folder = folderWith({ "lots.json": { ...lots, version, ...rules } });
    const added = await rootline(["pipeline", "add", pipeline.ref.company, "lots.json", "--approve"], options(folder));
    expect(added.status).toBe(0);
    return added.stderr.split("\n").slice(0, -1);
  }
  expect(await warningsFor("v2", { required_paths: ["/id"] })).toEqual([]);
  expect(await warningsFor("v3", { required_paths: ["/qty"], filter: "id != 3", redact: { drop: ["/pin"] } })).toEqual([
    expect.stringContaining("break this contract stay as they are: 1 of 3."),
    expect.stringContaining("leaves out stay as they are: 1 of 3."),
    expect.stringContaining("keep /pin unredacted"),
  ]);
  expect(await warningsFor("v4", { record_id_paths: ["/qty"] })).toEqual([
    expect.stringContaining("keep their old ids"),
  ]);
});

test("a failed run exits 1 with its cause, and wrong usage exits 2", async () => {
  const company = await newCompany(session);
  const folder = folderWith({ "lots.json": lots });
  await rootline(["pipeline", "add", company, "lots.json", "--approve"], options(folder));
  const failed = await rootline(["pipeline", "run", company, "lots", "--json"], options());
  expect(failed).toMatchObject({ status: 1, stderr: expect.stringContaining(join(folder, "lots.jsonl")) });
  expect(JSON.parse(failed.stdout).status).toBe("failed");
  expect((await rootline(["pipeline", "run", company], options())).status).toBe(2);
});

test("after kill -9 in mid-run, the next run takes over and nothing is lost or doubled", async () => {
  const pipeline = await filePipeline(session);
  const total = 20_000;
  pipeline.write(Array.from({ length: total }, (_, id) => ({ id })));
  const { sql } = session.store;
  // An uncommitted row with the last id holds the run at its last batch.
  using blocker = await sql.reserve();
  await blocker`begin`;
  await blocker`insert into record_versions (pipeline_id, seq, batch_id, size, change, record_id) values (${pipeline.id}, 0, 0, 0, 'new', ${String(total - 1)})`;
  const { child, done } = startRootline(["pipeline", "run", pipeline.ref.company, "lots"], options());
  await expect.poll(async () => (await pipeline.status()).recordCount, { timeout: 60_000 }).toBeGreaterThan(0);
  child.kill("SIGKILL");
  await done;
  await blocker`rollback`;

  const next = await pipeline.run();
  expect(next).toMatchObject({ status: "succeeded", counts: { unchanged: 0 } });
  expect(await pipeline.status()).toMatchObject({ recordCount: total, headSeq: total });
  expect(await sql`select status from runs where pipeline_id = ${pipeline.id} order by id`).toEqual([
    { status: "failed" },
    { status: "succeeded" },
  ]);
});
