import { join } from "node:path";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { InMemoryTransport } from "@modelcontextprotocol/sdk/inMemory.js";
import { expect, onTestFinished, test } from "vitest";
import { createMcpServer } from "../../cli/mcp/server.ts";
import { createToken, revokeToken } from "../../lib/ops/tokens/tokens.ts";
import { ROOT, rootline } from "../support/cli.ts";
import { folderWith } from "../support/folder.ts";
import { filePipeline, useSession } from "../support/store.ts";
import { pushPipeline } from "./support.ts";

const session = useSession();

async function connect(transport) {
  const client = new Client({ name: "test", version: "1" });
  await client.connect(transport);
  onTestFinished(() => client.close());
  async function text(name, input) {
    const { content, isError } = await client.callTool({ name, arguments: input });
    if (isError) throw new Error(content[0].text);
    return content[0].text;
  }
  const names = (await client.listTools()).tools.map(({ name }) => name);
  return { names, text, call: async (name, input = {}) => JSON.parse(await text(name, input)) };
}

async function inProcess() {
  const [near, far] = InMemoryTransport.createLinkedPair();
  await createMcpServer(async () => session).connect(far);
  return connect(near);
}

const environment = (more) => ({ DATABASE_URL: session.store.url, ROOTLINE_HOME: folderWith({}), ...more });

function spawned(flags, env = {}) {
  const args = [join(ROOT, "bin/rootline.js"), "mcp", ...flags];
  return connect(new StdioClientTransport({ command: process.execPath, args, env: environment(env) }));
}

test("an assistant finds its way from health to a record's history and a dead letter, with exact digits", async () => {
  const lots = await pushPipeline(session, { required_paths: ["/id"] });
  const { company } = lots.ref;
  await lots.push('{"id":"a/1","qty":9007199254740993}');
  await lots.push('[{"id":"a/1","qty":1.10},{"qty":0.30000000000000000001}]');
  const { call, text } = await inProcess();

  expect(await call("list_companies")).toContainEqual({ slug: company, name: company });
  const { items } = await call("list_pipelines", { company });
  expect(items).toMatchObject([{ name: "lots", record_count: 1, health: { level: "amber" } }]);
  expect(await call("get_run", { company, run: items[0].last_run.id })).toMatchObject({ counts: { changed: 1 } });
  expect((await call("list_runs", lots.ref)).items).toHaveLength(2);
  expect(await text("search_records", { ...lots.ref, q: "a/1" })).toContain('"data":{"id":"a/1","qty":1.10}');
  expect(await text("get_record_history", { ...lots.ref, id: "a/1" })).toContain('"qty":9007199254740993}');

  const [{ id }] = (await call("list_dead_letters", { company })).items;
  expect(await text("get_dead_letter", { company, id })).toContain('{"qty":0.30000000000000000001}');
  expect((await call("group_dead_letters", { company, status: "all" })).groups).toMatchObject([{ count: 1 }]);
  await expect(call("get_pipeline", { company, pipeline: "lot" })).rejects.toThrow('Did you mean "lots"?');
});

test("answers stay small, and paging through them misses nothing", async () => {
  const lots = await pushPipeline(session);
  await lots.push(JSON.stringify(Array.from({ length: 60 }, (_, id) => ({ id, blob: "x".repeat(30_000) }))));
  const { text } = await inProcess();
  const ids = [];
  for (let page = {}; page; ) {
    const answer = await text("search_records", { ...lots.ref, limit: 100, ...page });
    expect(answer.length).toBeLessThanOrEqual(50_000);
    const { items, next } = JSON.parse(answer);
    expect(items[0].payload).toMatchObject({ is_cut: true });
    ids.push(...items.map((item) => Number(item.record_id)));
    page = next && { cursor: next };
  }
  expect(ids.reverse()).toEqual(Array.from({ length: 60 }, (_, id) => id));
});

test("the command changes nothing by default, and a token confines it to one company while it is valid", async () => {
  const [own, other] = [await filePipeline(session), await filePipeline(session)];
  const { company } = own.ref;
  const { token } = await createToken(session, { company, name: "assistant", role: "operator" });
  const { names, call } = await spawned([], { ROOTLINE_TOKEN: token });
  expect(names.filter((name) => !/^(list|get|search|group)_/.test(name))).toEqual([]);
  await expect(call("run_pipeline", own.ref)).rejects.toThrow("not found");
  expect(await call("list_companies")).toMatchObject([{ slug: company }]);
  await expect(call("get_pipeline", other.ref)).rejects.toThrow("There is no company");
  await revokeToken(session, { company, name: "assistant" });
  await expect(call("list_companies")).rejects.toThrow("not a valid API token");
});

test("with --allow-writes it runs and replays, with no runner alive", async () => {
  const lots = await filePipeline(session, { required_paths: ["/qty"] });
  lots.write([{ id: 1, qty: 1 }, { id: 2 }]);
  const { call } = await spawned(["--allow-writes"]);
  expect(await call("run_pipeline", lots.ref)).toMatchObject({ status: "succeeded", counts: { new: 1, rejected: 1 } });
  await lots.revise({});
  expect(await call("replay_dead_letters", lots.ref)).toMatchObject({ status: "succeeded", counts: { new: 1 } });
});

test("the command ends by itself when its client goes", async () => {
  expect(await rootline(["mcp"], { env: environment() })).toEqual({ status: 0, stdout: "", stderr: "" });
});
