import { join } from "node:path";
import { readMigrationFiles } from "drizzle-orm/migrator";
import { describeError, RootlineError } from "../lib/base/errors.ts";
import type { Pool, Sql } from "./connect.ts";

const OLDEST_POSTGRES = 15;

/** The statements of each migration, oldest first. A store's level is how many of them it has had. */
function readMigrations(): string[][] {
  return readMigrationFiles({ migrationsFolder: join(import.meta.dirname, "migrations") }).map(({ sql }) => sql);
}

export async function checkServer(sql: Sql): Promise<void> {
  const [server] = await sql<[{ major: number; encoding: string }]>`
    select current_setting('server_version_num')::int / 10000 as major, current_setting('server_encoding') as encoding`;
  if (server.major < OLDEST_POSTGRES) {
    throw new RootlineError(
      "POSTGRES_TOO_OLD",
      `Rootline needs Postgres ${OLDEST_POSTGRES} or later, and DATABASE_URL names version ${server.major}. Upgrade that server, or unset DATABASE_URL to use the embedded one.`,
    );
  }
  if (server.encoding !== "UTF8") {
    throw new RootlineError(
      "DATABASE_NOT_UTF8",
      `The database in DATABASE_URL has the encoding ${server.encoding}, which cannot hold every record. Make one with: create database rootline encoding 'UTF8' template template0`,
    );
  }
}

export async function readLevel(sql: Sql): Promise<number> {
  const [table] =
    await sql`select 1 from pg_tables where schemaname = current_schema and tablename = 'rootline_migrations'`;
  if (!table) return 0;
  const [{ level }] = await sql<[{ level: number }]>`select coalesce(max(level), 0) as level from rootline_migrations`;
  return level;
}

function refuseNewer(level: number, known: number): void {
  if (level <= known) return;
  throw new RootlineError(
    "STORE_TOO_NEW",
    `This store was written by a newer Rootline: its schema is at level ${level}, and this version knows ${known}. Upgrade Rootline. Nothing was changed.`,
  );
}

/** Applies the missing migrations inside the caller's transaction, up to a level or else all of them. */
export async function applyMigrations(transaction: Sql, targetLevel?: number): Promise<void> {
  const migrations = readMigrations();
  await transaction`select pg_advisory_xact_lock(hashtextextended('rootline migrations', 0))`;
  const level = await readLevel(transaction);
  refuseNewer(Math.max(level, targetLevel ?? 0), migrations.length);
  try {
    await transaction`
      create table if not exists rootline_migrations (
        level integer primary key,
        applied_at timestamptz not null default now()
      )`;
    for (const [offset, statements] of migrations.slice(level, targetLevel).entries()) {
      for (const statement of statements) await transaction.unsafe(statement);
      await transaction`insert into rootline_migrations (level) values (${level + offset + 1})`;
    }
  } catch (cause) {
    throw new RootlineError(
      "MIGRATION_FAILED",
      `The store's tables could not be set up: ${describeError(cause)}. Rootline needs a database of its own, owned by the user that it connects as. Nothing was changed.`,
      { cause },
    );
  }
}

/** Brings the store up to date, wholly or not at all. Several processes may call it at once. */
export async function migrate(sql: Pool): Promise<void> {
  await checkServer(sql);
  if ((await readLevel(sql)) === readMigrations().length) return;
  await sql.begin((transaction) => applyMigrations(transaction));
}
