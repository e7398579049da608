import * as fc from "fast-check";
import { expect, test } from "vitest";
import { RootlineError } from "../../../lib/base/errors.ts";
import { parseKeyValues } from "../../../lib/clients/database/connection-string.ts";
import { serverOf } from "../../../lib/clients/database/server.ts";
import { parseInterface } from "../../../lib/sources/parse-interface.ts";

const parse = (db) => parseInterface({ name: "a", version: "v1", driver: { kind: "db", db } });
const server = (connection, more = {}) => serverOf({ kind: "postgres", connection, timeout_ms: 60_000, ...more });

test.for([
  [{ connection: " ", query: "" }, ["DB_CONNECTION_EMPTY", "DB_QUERY_EMPTY"]],
  [{ postgres_tls_mode: "disable", pool: {} }, ["DB_TLS_MODE_ONLY_FOR_POSTGRES", "DB_POOL_UNSUPPORTED_FOR_SQLITE"]],
  [{ kind: "postgres", mysql_tls_mode: "require" }, ["DB_TLS_MODE_ONLY_FOR_MYSQL"]],
  [{ kind: "mysql", pool: { min_connections: 3, max_connections: 2 } }, ["DB_POOL_MIN_GT_MAX"]],
  [
    { kind: "mysql", pool: { min_connections: 0, max_connections: 0 } },
    ["DB_POOL_MIN_CONNECTIONS_INVALID", "DB_POOL_MAX_CONNECTIONS_INVALID"],
  ],
  [
    { retry: { max_attempts: 0 }, circuit_breaker: { open_timeout_ms: 0 } },
    ["DB_RETRY_MAX_ATTEMPTS_INVALID", "DB_CIRCUIT_BREAKER_OPEN_TIMEOUT_INVALID"],
  ],
])("reports all that is wrong with %j", async ([db, codes]) => {
  const error = await parse({ connection: "a", query: "b", ...db }).catch((thrown) => thrown);
  expect(error.issues.map(({ code }) => code)).toEqual(codes);
});

test.for([
  "postgresql://etl:p%40ss%20w@db:6432/my%20mes",
  " postgres://etl:p@ss w@db:6432/my mes?keepalives=1\n",
  "postgres:///?host=db&port=6432&user=etl&password=p%40ss%20w&dbname=my%20mes",
  "host = db port=6432\nuser=etl password='p@ss w' dbname=my\\ mes",
])("reads the connection %j", (connection) => {
  expect(server(connection)).toMatchObject({
    endpoints: [{ host: "db", port: 6432 }],
    user: "etl",
    password: "p@ss w",
    database: "my mes",
  });
});

test("reads lists of hosts, IPv6 addresses and socket folders", () => {
  expect(server("postgres://etl@[::1]:1,b,%2Frun%2Fpg/mes").label).toBe(
    "Postgres at [::1]:1, b:5432, /run/pg/.s.PGSQL.5432",
  );
});

test.for([
  ["postgres://etl:hunter/2@db/mes", /write them as %2F/],
  ["postgres://etl:12?hunter@db/mes", /write them as %2F/],
  ["mysql://etl:hunter@db/mes", /does not start with postgres:/],
  ["host=db user=etl password=my hunter", /character 29. Put a value with spaces in single quotes/],
  ["host=db user=etl password='hunter", /single quotes/],
  ["host=db user=etl pasword=hunter", /Did you mean "password"\?$/],
  ["host=db user=etl port=hunter", /port is not 1 to 65535/],
  ["host=db user=etl sslmode=hunter", /sslmode is not one of/],
  ["user=etl password=hunter", /names no host/],
  ["host=db password=hunter", /names no user/],
])("explains %j without quoting it", ([connection, sentence]) => {
  expect(() => server(connection)).toThrow(sentence);
  expect(() => server(connection)).not.toThrow(/hunter/);
});

test.for([
  ["", {}, "disable"],
  ["sslmode=require", { postgres_tls_mode: "disable" }, "require"],
  ["sslmode=prefer", { postgres_tls_mode: "verify-full" }, "verify-full"],
  ["sslmode=require sslrootcert=ca.pem", {}, "verify-ca"],
  ["", { ca_file: "ca.pem" }, "verify-full"],
])("takes %j with %j as %s", ([pairs, settings, level]) => {
  expect(server(`host=db user=etl ${pairs}`, settings).tls.level).toBe(level);
});

test("any value survives either way of quoting it", async () => {
  const value = fc.string({ unit: fc.constantFrom(..."a= '\\\n\t\"é"), minLength: 1 });
  const property = fc.property(fc.array(fc.tuple(value, fc.boolean())), (pairs) => {
    const spell = ([text, quoted]) =>
      quoted ? `'${text.replace(/['\\]/g, "\\$&")}'` : text.replace(/[\s'\\]/g, "\\$&");
    const parsed = parseKeyValues(pairs.map((pair, index) => `k${index}=${spell(pair)}`).join(" "));
    expect([...parsed.values()]).toEqual(pairs.map(([text]) => text));
  });
  await fc.assert(property, { seed: 11, numRuns: 500 });
});

test("any string gives a usable server or a sentence", async () => {
  const words = [
    "host=",
    "port=",
    "user=u",
    "db",
    "5432",
    "%00",
    "%2F",
    "%e9",
    "__proto__=",
    ..."'\\ :@/?&=,[]%\0\ud800",
  ];
  const tail = fc.string({ unit: fc.constantFrom(...words), maxLength: 12 });
  const start = fc.constantFrom("", "postgres://", "postgres://u@", "host=db user=u ");
  const property = fc.property(start, tail, (first, rest) => {
    let endpoints = [];
    try {
      ({ endpoints } = server(first + rest));
    } catch (error) {
      expect(error).toBeInstanceOf(RootlineError);
    }
    expect(endpoints.filter(({ host, port }) => host === "" || !(port >= 1 && port <= 65_535))).toEqual([]);
  });
  await fc.assert(property, { seed: 12, numRuns: 3000 });
});
