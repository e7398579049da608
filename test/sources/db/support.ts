import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { afterAll, beforeAll, onTestFinished } from "vitest";
import { openSource, sourceContext } from "../../../lib/sources/open.ts";
import { parseInterface } from "../../../lib/sources/parse-interface.ts";
import { folderWith } from "../../support/folder.ts";
import { hasMariadb, startMariadb } from "../../support/mariadb.ts";
import { createEmptyDatabase } from "../../support/postgres.ts";
import { readSource } from "../../support/source.ts";
import { startProxy } from "../../support/tcp-proxy.ts";

const QUICK_RETRY = { base_delay_ms: 1, max_delay_ms: 1 };

export const documentFor = (db, more = {}) => ({ driver: { kind: "db", db: { retry: QUICK_RETRY, ...db } }, ...more });

export const readDb = (db, overrides) => readSource(documentFor(db), overrides);

/** The error that a read ends with. */
export const failureOf = (db, overrides) =>
  readDb(db, overrides).then(
    () => Promise.reject(new Error("The read succeeded.")),
    (error) => error,
  );

/** A read to step through batch by batch. */
export async function openDb(db, overrides) {
  const parsed = await parseInterface({ name: "test", version: "v1", ...documentFor(db) });
  const source = openSource(parsed, sourceContext(overrides));
  onTestFinished(() => source.return({ whole: false }));
  return source;
}

export function changeUrl(url, parts) {
  return Object.assign(new URL(url), parts).href;
}

export async function throughProxy(url) {
  const proxy = await startProxy(Number(new URL(url).port));
  return { proxy, connection: changeUrl(url, { port: proxy.port }) };
}

/** Each of these makes a database for one test, and gives its settings and a way to run SQL in it. */
export function sqliteWith(sql) {
  const connection = join(folderWith(), "plant.db");
  const database = new DatabaseSync(connection);
  onTestFinished(() => database.close());
  database.exec(`pragma synchronous = off; ${sql}`);
  return { db: { kind: "sqlite", connection }, run: (more) => database.exec(more) };
}

export async function postgresWith(sql = "") {
  const database = await createEmptyDatabase();
  onTestFinished(database.drop);
  await database.sql.unsafe(sql);
  return { db: { kind: "postgres", connection: database.url }, run: (more) => database.sql.unsafe(more) };
}

/** Keeps a MariaDB for the tests of this file. */
export function useMariadb() {
  let server: Awaited<ReturnType<typeof startMariadb>> | undefined;
  beforeAll(async () => {
    if (hasMariadb) server = await startMariadb();
  });
  afterAll(() => server?.stop());
  return async function mysqlWith(sql = "") {
    return { db: { kind: "mysql", connection: await server.createDatabase(sql) }, run: server.query, server };
  };
}
