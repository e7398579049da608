import { beforeEach, expect, test, vi } from "vitest";
import { approveInterface } from "../../lib/ops/allowlist/approve.ts";
import { listApprovals } from "../../lib/ops/allowlist/list.ts";
import { revokeInterface } from "../../lib/ops/allowlist/revoke.ts";
import { addPipeline } from "../../lib/ops/pipelines/add.ts";
import { getCheckpoint, setCheckpoint } from "../../lib/ops/pipelines/checkpoint.ts";
import { deleteSecret } from "../../lib/ops/secrets/delete.ts";
import { listSecrets } from "../../lib/ops/secrets/list.ts";
import { setSecret } from "../../lib/ops/secrets/set.ts";
import { rootline } from "../support/cli.ts";
import { startApi } from "../support/http.ts";
import { filePipeline, newCompany, pipelineHandle, useSession } from "../support/store.ts";

const session = useSession();
beforeEach(() => void vi.stubEnv("ROOTLINE_SECRET_KEY", "a key that only this test uses"));

async function apiPipeline(company, rest, name = "orders") {
  const document = { name, version: "v1", driver: { kind: "rest", rest: { retry: { max_attempts: 1 }, ...rest } } };
  return {
    ...pipelineHandle(session, company, name),
    added: await addPipeline(session, { company, document, approve: true }),
  };
}

/** Every row of every table, with bytes as text. */
async function wholeStore() {
  const { sql } = session.store;
  const tables = await sql`select tablename from pg_tables where schemaname = 'public'`;
  const rows = await Promise.all(tables.map(({ tablename }) => sql`select * from ${sql(tablename)}`.values()));
  return rows
    .flat(2)
    .map((value) => (Buffer.isBuffer(value) ? value.toString("latin1") : JSON.stringify(value)))
    .join("\n");
}

test("literal credentials move into secrets, still reach the source, and are nowhere in the store", async () => {
  const api = await startApi(({ url, headers, number }) =>
    number === 1 ? { json: [{ id: 1 }] } : { status: 400, body: `${url} ${headers.authorization}` },
  );
  const company = await newCompany(session);
  const orders = await apiPipeline(company, {
    url: `${api.url}/orders?api_key=k%2B1-quartz&plant=7`,
    headers: { Authorization: "Bearer tok-obsidian" },
  });
  expect(orders.added).toMatchObject({
    secrets: ["orders.url", "orders.Authorization"],
    document: { driver: { rest: { headers: { Authorization: "Bearer ${secret:orders.Authorization}" } } } },
  });
  expect((await orders.run()).status).toBe("succeeded");
  expect(api.requests[0]).toMatchObject({
    url: "/orders?api_key=k%2B1-quartz&plant=7",
    headers: { authorization: "Bearer tok-obsidian" },
  });
  expect((await orders.run()).status).toBe("failed");
  expect(await wholeStore()).toContain("plant=7");
  expect(await wholeStore()).not.toMatch(/quartz|obsidian/);
});

test("pipelines whose names look alike do not share a moved secret", async () => {
  const company = await newCompany(session);
  const rest = { url: "http://127.0.0.1:1/", headers: { "X-Api-Key": "abc" } };
  await apiPipeline(company, rest, "용접");
  await apiPipeline(company, rest, "도장");
  expect(await listSecrets(session, { company })).toHaveLength(2);
});

test("a secret belongs to its company, and to the key that it was saved under", async () => {
  const api = await startApi(() => ({ json: [] }));
  const rest = { url: api.url, headers: { "X-Api-Key": "${secret:KEY}" } };
  const [company, other] = [await newCompany(session), await newCompany(session)];
  const env = { DATABASE_URL: session.store.url };
  expect((await rootline(["secret", "set", company, "KEY"], { env, input: "\ufeffbasalt\r\n" })).status).toBe(0);
  const orders = await apiPipeline(company, rest);
  await orders.run();
  expect(api.requests.map(({ headers }) => headers["x-api-key"])).toEqual(["basalt"]);
  expect((await (await apiPipeline(other, rest)).run()).error.message).toContain("no secret KEY");

  vi.stubEnv("ROOTLINE_SECRET_KEY", "another key");
  expect((await orders.run()).error.message).toContain("another secret key");
  await setSecret(session, { company, name: "KEY", value: "granite" });
  expect((await orders.run()).status).toBe("succeeded");
  await deleteSecret(session, { company, name: "KEY" });
  expect(await listSecrets(session, { company })).toEqual([]);
});

test("a checkpoint can be shown, set and reset", async () => {
  const lots = await filePipeline(session, { incremental: { path: "/id" } });
  await lots.load([{ id: 1 }, { id: 2 }, { id: 3 }]);
  expect((await getCheckpoint(session, lots.ref)).checkpoint).toMatchObject({ cursor: "3" });
  await setCheckpoint(session, { ...lots.ref, checkpoint: { cursor: "2" } });
  expect((await lots.run()).counts).toMatchObject({ filtered: 1, unchanged: 2 });
  await setCheckpoint(session, { ...lots.ref, checkpoint: null });
  expect((await lots.run()).counts).toMatchObject({ filtered: 0, unchanged: 3 });
  await expect(setCheckpoint(session, { ...lots.ref, checkpoint: { cursor: "soon" } })).rejects.toMatchObject({
    kind: "invalid",
  });
});

test("a pipeline runs only while it is approved, and approving it again pins the contract that it has", async () => {
  const lots = await filePipeline(session);
  const entry = { company: lots.ref.company, name: "lots", version: "v1" };
  await revokeInterface(session, entry);
  expect(await lots.run()).toMatchObject({ status: "failed", error: { code: "CONTRACT_NOT_ALLOWLISTED" } });
  await approveInterface(session, entry);
  expect(await listApprovals(session, { company: entry.company })).toMatchObject([
    { name: "lots", approvedBy: "command line" },
  ]);
  expect((await lots.run()).status).toBe("succeeded");
  await expect(lots.revise({ version: "v1", required_paths: ["/qty"] })).rejects.toMatchObject({
    code: "CONTRACT_PINNED",
  });
});
