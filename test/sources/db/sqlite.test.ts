import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { expect, onTestFinished, test } from "vitest";
import { RootlineError } from "../../../lib/base/errors.ts";
import { UNLIMITED_REACH } from "../../../lib/base/reach.ts";
import { startRootline } from "../../support/cli.ts";
import { folderWith } from "../../support/folder.ts";
import { conformance } from "../conformance/suite.ts";
import { documentFor, failureOf, readDb, sqliteWith } from "./support.ts";

test("gives each stored value exactly", async () => {
  const query = `select 9223372036854775807 big, 8.0 whole, 0.1 tenth, 1e300 huge, -9e999 infinite, null absent,
    x'00ff10fb' bytes, '{"a": 1}' json, 'a' || char(0) || '첫' nul, cast(x'41ff' as text) broken`;
  const { texts, batches, whole } = await readDb({ ...sqliteWith("create table t (a)").db, query });
  expect(texts).toEqual([
    '{"big":9223372036854775807,"whole":8.0,"tenth":0.1,"huge":1e+300,"infinite":"-Infinity","absent":null,' +
      '"bytes":"AP8Q+w==","json":"{\\"a\\": 1}","nul":"a\\u0000첫","broken":"A�"}',
  ]);
  expect(batches[0].metadata.source_details).toEqual({ source_type: "db/sqlite", locator: null });
  expect(whole).toBe(true);
});

test("numbers a repeated column without taking another's name", async () => {
  const query = "select 1 a, 2 a, 3 a_2, 4 a, 5 __proto__";
  const { texts } = await readDb({ ...sqliteWith("create table t (a)").db, query });
  expect(texts).toEqual(['{"a":1,"a_3":2,"a_2":3,"a_4":4,"__proto__":5}']);
});

test("names a missing file, a folder and a file of another kind, and creates nothing", async () => {
  const folder = folderWith({ "notes.txt": "These are notes and no database.\n".repeat(20) });
  const messageFor = async (connection) => (await failureOf({ connection, query: "select * from t" })).message;
  expect(await messageFor(join(folder, "absent.db"))).toMatch(/absent.db: it does not exist/);
  expect(await messageFor(folder)).toMatch(/it is a folder/);
  expect(await messageFor(join(folder, "notes.txt"))).toMatch(/notes.txt cannot be read: file is not a database/);
  expect(readdirSync(folder)).toEqual(["notes.txt"]);
});

test.for([
  ["delete from t", "DB_QUERY_WRITES"],
  ["delete from t returning a", "DB_QUERY_WRITES"],
  ["vacuum into 'COPY'", "DB_QUERY_WRITES"],
  ["attach 'COPY' as other", "DB_QUERY_WRITES"],
  ["select * from t; delete from t", "DB_QUERY_FAILED"],
  ["-- nothing", "DB_QUERY_WRITES"],
])("refuses %s", async ([query, code]) => {
  const { db } = sqliteWith("create table t (a); insert into t values (1)");
  const copy = join(dirname(db.connection), "copy.db");
  expect((await failureOf({ ...db, query: query.replace("COPY", copy) })).code).toBe(code);
  expect(existsSync(copy)).toBe(false);
  expect((await readDb({ ...db, query: "select a, ';' b from t; -- all" })).texts).toEqual(['{"a":1,"b":";"}']);
});

test("retries while another connection holds the lock", async () => {
  const { db, run } = sqliteWith("create table t (a); insert into t values (1); begin exclusive");
  const settings = { ...db, query: "select * from t", circuit_breaker: {} };
  const unlockAtFailure = { get: () => undefined, set: async () => run("commit") };
  expect((await readDb(settings, { memory: unlockAtFailure })).texts).toEqual(['{"a":1}']);
});

test.each(["i", "max(i)"])("lets timers and a cancel in while an endless query selects %s", async (column) => {
  const query = `with recursive n (i) as (select 1 union all select i + 1 from n) select ${column} from n`;
  const signal = AbortSignal.timeout(1500);
  expect(await failureOf({ ...sqliteWith("create table t (a)").db, query }, { signal })).toBe(signal.reason);
});

test("opens only a file that it may reach", async () => {
  const reach = { ...UNLIMITED_REACH, file: () => Promise.reject(new RootlineError("OUT_OF_REACH", "No.")) };
  const error = await failureOf({ ...sqliteWith("create table t (a)").db, query: "select 1" }, { reach });
  expect(error.code).toBe("OUT_OF_REACH");
});

conformance("SQLite", {
  count: 16_000,
  repeats: true,
  canHang: false,
  setUp(records) {
    const { db } = sqliteWith(
      `create table t as select value ->> 'id' id from json_each('${JSON.stringify(records)}')`,
    );
    const held = () => process.getActiveResourcesInfo().filter((kind) => kind === "ProcessWrap").length;
    const byTheTest = held();
    return { document: documentFor({ ...db, query: "select * from t" }), connections: () => held() - byTheTest };
  },
});

test("leaves no process at work when Rootline is killed in mid-query", async () => {
  const { db } = sqliteWith("create table t (a); insert into t values (1)");
  const query = "with recursive n (i) as (select a from t union all select i + 1 from n) select max(i) from n";
  const document = { name: "lots", version: "v1", ...documentFor({ ...db, query }) };
  const cwd = folderWith({ "lots.json": document, "allowlist.json": { allowlist: [{ name: "lots", version: "v1" }] } });
  const args = ["run", "--interface", "lots.json", "--contract-registry", "allowlist.json", "--output", "out.jsonl"];
  const { child } = startRootline(args, { cwd });
  onTestFinished(() => void child.kill("SIGKILL"));
  using writer = new DatabaseSync(db.connection);
  function isBeingRead() {
    try {
      writer.exec("begin exclusive; commit");
      return false;
    } catch {
      return true;
    }
  }
  await expect.poll(isBeingRead, { timeout: 60_000 }).toBe(true);
  child.kill("SIGKILL");
  await expect.poll(isBeingRead, { timeout: 30_000 }).toBe(false);
});
