import { expect, onTestFinished, test, vi } from "vitest";
import { connect } from "../../db/connect.ts";
import { migrate } from "../../db/migrate.ts";
import journal from "../../db/migrations/meta/_journal.json" with { type: "json" };
import { openDatabase } from "../../db/open.ts";
import { freePort } from "../support/port.ts";
import { createDatabase, createEmptyDatabase } from "../support/postgres.ts";

test("several connections migrate one database at once, and each migration runs once", async () => {
  const { url, sql, drop } = await createEmptyDatabase();
  onTestFinished(drop);
  const pools = [connect(url), connect(url), connect(url)];
  await Promise.all(pools.map((pool) => migrate(pool).finally(() => pool.end())));
  expect(await sql`select level from rootline_migrations`).toHaveLength(journal.entries.length);
  expect(await sql`select from companies`).toHaveLength(0);
});

test("a store from a newer version is refused", async () => {
  const { sql, drop } = await createDatabase();
  onTestFinished(drop);
  await sql`insert into rootline_migrations (level) values (${journal.entries.length + 1})`;
  await expect(migrate(sql)).rejects.toThrow(/newer Rootline.*Upgrade Rootline/);
});

test("a migration that fails leaves the database as it was", async () => {
  const { sql, drop } = await createEmptyDatabase();
  onTestFinished(drop);
  await sql`create table runs (id integer)`;
  await expect(migrate(sql)).rejects.toThrow(/could not be set up.*"runs" already exists/);
  expect(await sql`select tablename from pg_tables where schemaname = 'public'`).toEqual([{ tablename: "runs" }]);
});

test("a database that is not UTF-8 is refused", async () => {
  const { sql, drop } = await createEmptyDatabase("encoding 'LATIN1' locale_provider libc template template0");
  onTestFinished(drop);
  await expect(migrate(sql)).rejects.toThrow("has the encoding LATIN1");
});

test("a wrong DATABASE_URL is explained without its password", async () => {
  const { url, drop } = await createEmptyDatabase();
  onTestFinished(drop);
  onTestFinished(() => void vi.unstubAllEnvs());
  const { password, host } = new URL(url);
  const cases = [
    [`postgres://rootline:${password}@127.0.0.1:${await freePort()}/x`, "nothing listens there"],
    [`postgres://rootline:${password}x@${host}/x`, "refused the user name or password"],
    [`postgres://rootline:${password}@${host}/absent`, "does not exist"],
    [`postgres://rootline:${password}/#@${host}/x`, "percent-encoded"],
    [`postgres://rootline:${password}/x`, "not a Postgres URL"],
    [`mysql://rootline:${password}@${host}/x`, "not a Postgres URL"],
  ];
  for (const [wrong, advice] of cases) {
    vi.stubEnv("DATABASE_URL", wrong);
    const error = await openDatabase().catch((thrown) => thrown);
    expect(error.message).toContain(advice);
    expect(error.message).not.toContain(password);
  }
});
