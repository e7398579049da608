import { randomBytes } from "node:crypto";
import { connect } from "../../db/connect.ts";
import { joinServer } from "../../db/embedded/server.ts";
import { migrate } from "../../db/migrate.ts";

const TEMPLATE = "migrated";

let serverUrl: Promise<string> | undefined;

async function urlOf(database) {
  serverUrl ??= joinServer(process.env.ROOTLINE_TEST_POSTGRES).then((server) => server.ensureRunning());
  return new URL(database, await serverUrl).href;
}

async function connectedTo(database, work) {
  const sql = connect(await urlOf(database), { max: 1 });
  try {
    return await work(sql);
  } finally {
    await sql.end();
  }
}

async function ensureTemplate(admin) {
  await admin`select pg_advisory_lock(1)`;
  if ((await admin`select from pg_database where datname = ${TEMPLATE}`).length > 0) return;
  await admin`drop database if exists draft`;
  await admin`create database draft`;
  await connectedTo("draft", migrate);
  await admin`alter database draft rename to ${admin(TEMPLATE)}`;
}

async function create(options) {
  const name = `test_${randomBytes(6).toString("hex")}`;
  await connectedTo("postgres", async (admin) => {
    // This server's data is thrown away, so it need not wait for the disk.
    await admin`alter system set fsync = off`;
    await admin`select pg_reload_conf()`;
    await admin.unsafe(`create database ${name} ${options}`);
  });
  const url = await urlOf(name);
  const sql = connect(url);
  async function drop() {
    await sql.end({ timeout: 0 });
    await connectedTo("postgres", (admin) => admin`drop database if exists ${admin(name)} with (force)`);
  }
  return { url, sql, drop };
}

/** A new database with no tables, on the one Postgres of this test run. `options` are those of `create database`. */
export function createEmptyDatabase(options = "") {
  return create(options);
}

/** A new, migrated store. */
export async function createDatabase() {
  await connectedTo("postgres", ensureTemplate);
  return create(`template ${TEMPLATE}`);
}
