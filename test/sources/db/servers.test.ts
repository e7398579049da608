import { lookup } from "node:dns/promises";
import { inspect } from "node:util";
import { describe, expect, test, vi } from "vitest";
import { RootlineError } from "../../../lib/base/errors.ts";
import { UNLIMITED_REACH } from "../../../lib/base/reach.ts";
import { sourceContext } from "../../../lib/sources/open.ts";
import { BATCH_BYTES } from "../../../lib/sources/source.ts";
import { startApi } from "../../support/http.ts";
import { hasMariadb } from "../../support/mariadb.ts";
import { freePort } from "../../support/port.ts";
import { conformance } from "../conformance/suite.ts";
import {
  changeUrl,
  documentFor,
  failureOf,
  openDb,
  postgresWith,
  readDb,
  throughProxy,
  useMariadb,
} from "./support.ts";

vi.mock("node:dns/promises", { spy: true });

const mysqlWith = useMariadb();

const SERVERS = [
  {
    name: "Postgres",
    create: postgresWith,
    series: (count) => `generate_series(1, ${count}) as seq`,
    sleep: "select pg_sleep(600)",
    sessions:
      "select pid id, query from pg_stat_activity where datname = current_database() and query not like '%pg_stat_activity%' and state <> 'idle' and backend_type = 'client backend'",
    kill: (id) => `select pg_terminate_backend(${id})`,
    writer: "create function w() returns int language sql as 'insert into t values (2) returning 1'",
  },
  {
    name: "MariaDB",
    skip: !hasMariadb,
    create: mysqlWith,
    series: (count) => `seq_1_to_${count}`,
    // Unlike SLEEP, this does not notice that the client has gone.
    sleep: "select benchmark(100000000000, md5('pg_sleep'))",
    sessions: "select id, info query from information_schema.processlist where user = 'reader' and db = database()",
    kill: (id) => `kill ${id}`,
    writer: "create function w() returns int begin insert into t values (2); return 1; end",
  },
];

async function restOf(source) {
  const items = [];
  for await (const batch of source) items.push(...batch.items);
  return items;
}

for (const { name, skip, create, series, sleep, sessions, kill, writer } of SERVERS) {
  /** Far more than the sockets' buffers hold, so that the server is still sending after the first batch. */
  const wide = (extra = "") => `select seq, repeat('x', 1000) pad ${extra} from ${series(40_000)}`;

  describe.skipIf(skip)(name, () => {
    test("says what is wrong with the login, the database and the query, and shows no password", async () => {
      const { db } = await create();
      const cases = [
        [{ password: "wrong-pass-9" }, "select 1", /refused the login: .*Check the user and password/],
        [{ password: "" }, "select 1", /password/],
        [{ pathname: "/absent" }, "select 1", /cannot open the database: .*absent.*Check its name/],
        [{}, "selec 1", /cannot run the query: .*syntax.*Check the SQL/],
        [{}, "select * from absent", /cannot run the query: .*absent/],
        [{}, "select 1; select 2", /cannot run the query/],
      ];
      for (const [parts, query, sentence] of cases) {
        const error = await failureOf({ ...db, connection: changeUrl(db.connection, parts), query });
        expect(error.message).toMatch(sentence);
        expect(error.message).not.toMatch(/Gave up/);
        expect(inspect(error)).not.toMatch(new RegExp(`wrong-pass-9|${new URL(db.connection).password}`));
      }
    });

    test("writes nothing", async () => {
      const { db, run } = await create(`create table t (a int); insert into t values (1); ${writer}`);
      for (const query of ["delete from t", "delete from t returning a", "drop table t", "select w()"]) {
        expect((await failureOf({ ...db, query })).code, query).toBe("DB_QUERY_WRITES");
      }
      expect([...(await run("select a from t"))]).toEqual([{ a: 1 }]);
    });

    test("connects to no address that is out of reach", async () => {
      const { db } = await create();
      const { proxy, connection } = await throughProxy(db.connection);
      const address = vi.fn(() => {
        throw new RootlineError("OUT_OF_REACH", "No.");
      });
      const error = await failureOf(
        { ...db, connection, query: "select 1" },
        { reach: { ...UNLIMITED_REACH, address } },
      );
      expect([error.code, address.mock.calls, proxy.accepted()]).toEqual([
        "OUT_OF_REACH",
        [["127.0.0.1", proxy.port]],
        0,
      ]);
    });

    test("bounds a batch by its bytes, and rejects only the row that is over the limit", async () => {
      const { db } = await create();
      const query = `select repeat('x', case when seq = 30 then 17000000 else 300000 end) pad from ${series(30)}`;
      const { batches, items } = await readDb({ ...db, query });
      expect(Math.max(...batches.map((batch) => batch.items.length))).toBe(Math.ceil(BATCH_BYTES / 300_000));
      expect(items.map((item) => item.errors?.[0].code)).toEqual([...Array(29), "RECORD_TOO_LARGE"]);
    });

    test("holds the server back while the store is slow, and does not call that a timeout", async () => {
      const { db, run } = await create();
      const source = await openDb({ ...db, query: wide(), timeout_ms: 1500, retry: { max_attempts: 1 } });
      const first = await source.next();
      await new Promise((resolve) => setTimeout(resolve, 2000));
      expect((await run(sessions)).map(({ query }) => query)).toEqual([expect.stringContaining("repeat")]);
      expect(first.value.items.length + (await restOf(source)).length).toBe(40_000);
    });

    test.for(["cut", "stall", "halfClose", "kill"])("gives each row once after a %s in mid-read", async (fault) => {
      const { db, run } = await create();
      const { proxy, connection } = await throughProxy(db.connection);
      const source = await openDb({ ...db, connection, query: wide(), timeout_ms: 1500 });
      const first = await source.next();
      if (fault === "kill") await run(kill((await run(sessions))[0].id));
      else proxy[fault]();
      proxy.restore();
      const items = [...first.value.items, ...(await restOf(source))];
      expect(items.length).toBe(40_000);
      expect(items.filter(({ payload, position }) => !payload.text.startsWith(`{"seq":${position.row},`))).toEqual([]);
      expect(proxy.accepted()).toBeGreaterThan(1);
    });

    test("fails rather than guess when a retry finds other rows", async () => {
      const { db, run } = await create("create table t (a int); insert into t values (1)");
      const { proxy, connection } = await throughProxy(db.connection);
      const source = await openDb({ ...db, connection, query: wide(", (select a from t) a") });
      await source.next();
      proxy.cut();
      await run("update t set a = 2");
      await expect(restOf(source)).rejects.toMatchObject({ code: "DB_RESULT_CHANGED" });
    });

    test("gives up on a silent server, and the breaker then spares it", async () => {
      const { db } = await create();
      const { proxy, connection } = await throughProxy(db.connection);
      proxy.stall();
      const settings = {
        ...db,
        connection,
        query: "select 1",
        timeout_ms: 100,
        circuit_breaker: { failure_threshold: 2 },
      };
      const { memory } = sourceContext();
      expect((await failureOf(settings, { memory })).message).toMatch(
        /sent nothing for 0.1 s.*breaker is open after 2/,
      );
      expect((await failureOf(settings, { memory })).code).toBe("CIRCUIT_OPEN");
      await expect.poll(() => [proxy.accepted(), proxy.connections()]).toEqual([2, 0]);
    });

    test("ends the query on the server at a cancel", async () => {
      const { db, run } = await create();
      const cancel = new AbortController();
      const ending = failureOf({ ...db, query: sleep }, { signal: cancel.signal });
      const sleepers = async () => (await run(sessions)).filter(({ query }) => query?.includes("pg_sleep")).length;
      await expect.poll(sleepers, { timeout: 10_000 }).toBe(1);
      cancel.abort();
      expect(await ending).toBe(cancel.signal.reason);
      await expect.poll(async () => (await run(sessions)).length, { timeout: 10_000 }).toBe(0);
    });
  });

  conformance(name, {
    count: 16_000,
    repeats: true,
    skip,
    async setUp(records) {
      const { db } = await create();
      const { proxy, connection } = await throughProxy(db.connection);
      const query = `select concat('r', seq) id, seq n from ${series(records.length)}`;
      const document = documentFor({ ...db, connection, query }, { incremental: { path: "/n" } });
      return { document, connections: proxy.connections, stall: proxy.stall };
    },
  });
}

test("Postgres takes nothing from the PG* variables", async ({ onTestFinished }) => {
  const { db } = await postgresWith();
  const { username, password, port, pathname } = new URL(db.connection);
  const bare = `host=127.0.0.1 port=${port} user=${username} dbname=${pathname.slice(1)}`;
  const variables = { PGPASSWORD: password, PGSSLMODE: "verify-full", PGTARGETSESSIONATTRS: "standby", PGAPPNAME: "x" };
  for (const [key, value] of Object.entries({ ...variables, PGREQUIREAUTH: "md5" })) vi.stubEnv(key, value);
  onTestFinished(() => vi.unstubAllEnvs());
  const query = "select current_setting('application_name') app";
  expect((await failureOf({ ...db, connection: bare, query })).message).toMatch(/asks for a password/);
  const { texts } = await readDb({ ...db, connection: `${bare} password='${password}'`, query });
  expect(texts).toEqual(['{"app":"rootline"}']);
});

test("Postgres goes on to the next host, and takes a password with any characters by reference", async () => {
  const password = "p@ss: /?#%41'\\ ü&${HOME}";
  const { db, run } = await postgresWith();
  const { host, port, pathname } = new URL(db.connection);
  const user = pathname.slice(1);
  await run(`create user ${user} password $p$${password}$p$`);
  const { proxy } = await throughProxy(db.connection);
  proxy.stall();
  const forms = [
    `postgres://${user}:\${secret:PW}@${host}${pathname}`,
    `postgres://${host}${pathname}?user=${user}&password=\${secret:PW}`,
    `host=127.0.0.1 password=\${secret:PW} port=${port} user=${user}`,
    `host=/absent,127.0.0.1 password='\${secret:PW}' port=${port} user=${user}`,
  ];
  for (const connection of forms) {
    const { texts } = await readDb({ ...db, connection, query: "select 1 a" }, { secret: async () => password });
    expect(texts).toEqual(['{"a":1}']);
  }
});

/** A column's type, a value for it, and the JSON that it must arrive as. */
const MYSQL_VALUES = [
  ["tinyint(1)", "true", "1"],
  ["int(5) zerofill", "42", "42"],
  ["mediumint", "-8388608", "-8388608"],
  ["bigint unsigned", "18446744073709551615", "18446744073709551615"],
  ["bigint", "-9223372036854775808", "-9223372036854775808"],
  ["decimal(40, 20)", "12345678901234567890.1234567890123456789", '"12345678901234567890.12345678901234567890"'],
  ["float", "1.1", "1.1"],
  ["float", "16777215", "16777215.0"],
  ["double", "0.30000000000000004", "0.30000000000000004"],
  ["bit(64)", "0xffffffffffffffff", "18446744073709551615"],
  ["bit(1)", "0", "0"],
  ["year", "2024", "2024"],
  ["date", "'0000-00-00'", '"0000-00-00"'],
  ["date", "'2024-00-00'", '"2024-00-00"'],
  ["datetime", "'0000-00-00 00:00:00'", '"0000-00-00 00:00:00"'],
  ["datetime(6)", "'2024-03-10 02:30:00.000100'", '"2024-03-10 02:30:00.000100"'],
  ["timestamp(3)", "'2024-01-01 09:00:00'", '"2024-01-01 00:00:00.000"'],
  ["time(1)", "'-838:59:59.5'", '"-838:59:59.5"'],
  ["varchar(9)", "'\uFEFF01\\0첫😀'", '"\uFEFF01\\u0000첫😀"'],
  ["text charset latin1", "'café €'", '"café €"'],
  ["varchar(9) collate utf8mb4_bin", "'abc'", '"abc"'],
  ["varbinary(9)", "'abc'", '"YWJj"'],
  ["blob", "x'00ff10fb'", '"AP8Q+w=="'],
  ["enum('a', 'b')", "'b'", '"b"'],
  ["set('a', 'b')", "'a,b'", '"a,b"'],
  ["json", `'{"n": 12345678901234567890.10,\n"z": "\\\\u0000"}'`, '{"n":12345678901234567890.10,"z":"\\u0000"}'],
  ["uuid", "'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'", '"a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"'],
  ["int", "null", "null"],
];

test.skipIf(!hasMariadb).for([
  ["plainly", "select * from t", undefined],
  ["through a temporary table", "select * from t union all select * from t limit 1", { path: "/c1" }],
  ["beside a geometry", "select *, point(1, 2) c99 from t", undefined],
])("every MariaDB type arrives exactly, read %s", async ([, query, incremental]) => {
  const columns = MYSQL_VALUES.map(([type], index) => `c${index} ${type}`);
  const { db } = await mysqlWith(`create table t (${columns}); insert t values (${MYSQL_VALUES.map((row) => row[1])})`);
  const { texts } = await readDb({ ...db, query }, { incremental });
  const point = query.includes("point") ? ['"c99":"AAAAAAEBAAAAAAAAAAAA8D8AAAAAAAAAQA=="'] : [];
  const expected = [...MYSQL_VALUES.map(([, , json], index) => `"c${index}":${json}`), ...point];
  expect(texts.map((text) => text.slice(1, -1).split(/,(?="c\d+":)/))).toEqual([expected]);
});

test.skipIf(!hasMariadb)("MariaDB is read through its socket, and past its default row limit", async (context) => {
  const { db, run, server } = await mysqlWith("set global sql_select_limit = 2");
  context.onTestFinished(() => run("set global sql_select_limit = default"));
  const connection = `${db.connection}?socket=${server.socketPath}`;
  expect((await readDb({ ...db, connection, query: "select * from seq_1_to_5" })).texts).toHaveLength(5);
});

test.skipIf(!hasMariadb)(
  "a MariaDB without TLS is refused where it is required, and read where preferred",
  async () => {
    const db = { ...(await mysqlWith()).db, query: "select 1 a" };
    expect((await failureOf({ ...db, mysql_tls_mode: "require" })).code).toBe("DB_TLS_UNAVAILABLE");
    expect((await readDb({ ...db, connection: `${db.connection}?ssl-mode=PREFERRED` })).texts).toEqual(['{"a":1}']);
  },
);

test.for(["postgres", "mysql"])(
  "%s names an unknown host, a closed port and a server of another kind",
  async (kind) => {
    const failureAt = (host) =>
      failureOf({ kind, connection: `${kind}://etl@${host}/mes`, query: "select 1", timeout_ms: 500 });
    vi.mocked(lookup).mockRejectedValueOnce(Object.assign(new Error("getaddrinfo"), { code: "ENOTFOUND" }));
    const settings = {
      kind,
      connection: `${kind}://etl@db.invalid/mes`,
      query: "select 1",
      retry: { max_attempts: 1 },
    };
    expect((await failureOf(settings)).message).toMatch(/at db.invalid:\d+: the host name is not known/);
    expect((await failureAt(`127.0.0.1:${await freePort()}`)).message).toMatch(/refused.*Gave up after 3 attempts/);
    const { port } = await startApi(() => ({ json: {} }));
    expect((await failureAt(`127.0.0.1:${port}`)).message).toMatch(
      /^(?:Cannot talk to )?\w+ at 127.0.0.1:\d+.* Check /,
    );
  },
);
