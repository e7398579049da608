import { once } from "node:events";
import { rmSync } from "node:fs";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { revokeInterface } from "../../lib/ops/allowlist/revoke.ts";
import { checkCompany } from "../../lib/ops/check/company.ts";
import { addPipeline } from "../../lib/ops/pipelines/add.ts";
import { rootline } from "../support/cli.ts";
import { NATS_SERVER, natsInterface, startNats } from "../support/nats.ts";
import { filePipeline, newCompany, useSession } from "../support/store.ts";

const session = useSession();
const add = (company, name, rest) =>
  addPipeline(session, { company, document: { name, version: "v1", ...rest }, approve: true });
const lines = ({ checks }) => checks.map(({ name, status, detail }) => `${name} ${status}: ${detail}`);

async function everyRow() {
  const { sql } = session.store;
  const tables = await sql`select tablename from pg_tables where schemaname = 'public' order by 1`;
  return Promise.all(
    tables.map(({ tablename }) => sql`select xmin::text, t::text as row from ${sql(tablename)} t order by 2`),
  );
}

test("each pipeline gets its own verdict, and nothing is written", async () => {
  const company = await newCompany(session);
  async function source(name, records) {
    const pipeline = await filePipeline(session, { required_paths: ["/lot"] }, { company, name });
    pipeline.write(records);
    return pipeline;
  }
  await source(
    "fits",
    Array.from({ length: 500 }, (_, id) => ({ id, lot: 1 })),
  );
  await source("mixed", [{ id: 1, lot: 1 }, { id: 2 }]);
  await source("renamed", [{ id: 1, lot_id: 1 }]);
  await source("empty", []);
  rmSync((await source("gone", [])).input);
  await source("revoked", []);
  await revokeInterface(session, { company, name: "revoked", version: "v1" });
  await add(company, "unset", { driver: { kind: "jsonl", input: "${secret:place}" } });
  await add(company, "view", { driver: { kind: "merge", merge: { mode: "union", inputs: [{ pipeline: "fits" }] } } });

  const before = await everyRow();
  expect(lines(await checkCompany(session, { company }))).toEqual([
    "empty passed: It can be read, but holds no record to try the contract on.",
    "fits passed: 100 records read, none rejected.",
    expect.stringMatching(/^gone failed: .*input.jsonl.* does not exist/),
    "mixed passed: 2 records read, 1 rejected: MISSING_REQUIRED_PATH at /lot (1).",
    expect.stringMatching(/^renamed failed: 1 record read, all rejected: MISSING_REQUIRED_PATH at \/lot/),
    expect.stringMatching(/^revoked failed: revoked v1 is not on the allowlist/),
    expect.stringMatching(/^unset failed: .*no secret place/s),
    "view skipped: Its inputs hold no records yet.",
  ]);
  expect(await everyRow()).toEqual(before);

  const { status, stdout } = await rootline(["check", company], { env: { DATABASE_URL: session.store.url } });
  expect([status, stdout]).toEqual([
    1,
    expect.stringMatching(/^CHECK +RESULT +DETAIL\n.*\n3 passed, 4 failed, 1 skipped\.\n$/s),
  ]);
});

test("an endless API is read no further than the sample, and a silent one fails in time", async () => {
  let pages = 0;
  const server = createServer((request, response) => {
    if (request.url.startsWith("/endless")) response.end(JSON.stringify([++pages, -pages]));
  }).listen(0, "127.0.0.1");
  onTestFinished(() => server.close().closeAllConnections());
  await once(server, "listening");
  const company = await newCompany(session);
  const pagination = { page: { page_param: "page", page_size_param: "size", page_size: 2 } };
  for (const name of ["endless", "silent"]) {
    const url = `http://127.0.0.1:${server.address().port}/${name}`;
    await add(company, name, { driver: { kind: "rest", rest: { url, pagination } } });
  }
  expect(lines(await checkCompany(session, { company, pipeline: "endless", max_rows: 5 }))).toEqual([
    "endless passed: 5 records read, none rejected.",
  ]);
  expect(pages).toBeLessThanOrEqual(4);
  expect(lines(await checkCompany(session, { company, pipeline: "silent", timeout_seconds: 1 }))).toEqual([
    expect.stringMatching(/^silent failed: The source gave no record within 1 s/),
  ]);
});

test.skipIf(!NATS_SERVER)("a stream keeps its messages and gets no durable consumer", async () => {
  const nats = await startNats();
  await nats.addStream("plant");
  await nats.publish("plant.a", [{ id: 1 }, { id: 2 }]);
  const company = await newCompany(session);
  await add(company, "plant", natsInterface(nats.port));
  expect(lines(await checkCompany(session, { company }))).toEqual(["plant passed: 2 records read, none rejected."]);
  await expect(nats.manager.consumers.info("plant", "rootline")).rejects.toThrow("consumer not found");
});
