import { existsSync } from "node:fs";
import { mkdir, mkdtempDisposable, readdir, rename } from "node:fs/promises";
import { join } from "node:path";
import { Readable, type Writable } from "node:stream";
import { json } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { RootlineError } from "../../lib/base/errors.ts";
import { homeFolder } from "../../lib/base/settings.ts";
import type { Pool, Sql } from "../connect.ts";
import { applyMigrations, checkServer, readLevel } from "../migrate.ts";
import {
  COMPANIES,
  damaged,
  END_ENTRY,
  type Entry,
  endSchema,
  FORMAT,
  MANIFEST_ENTRY,
  type Manifest,
  manifestSchema,
  readArchive,
  TABLES,
} from "./archive.ts";
import type { Totals } from "./back-up.ts";
import { listTables, prepareForCopy, type Table, withoutReferences } from "./catalog.ts";
import { unpackEntry } from "./company-files.ts";
import { restoreKey } from "./key.ts";
import { moveHome } from "./move-home.ts";

const MAX_JSON_BYTES = 1024 * 1024;

export interface Restored extends Totals {
  createdAt: string;
  hasItsKey: boolean;
}

/** An archive's entries, with a look at the next one. */
interface Cursor {
  entry: Entry | undefined;
  advance(): Promise<void>;
}

async function readJson(cursor: Cursor, name: string): Promise<unknown> {
  const { entry } = cursor;
  if (entry?.header.name !== name || (entry.header.size ?? 0) > MAX_JSON_BYTES) throw damaged(`it lacks ${name}`);
  const value = await json(Readable.from(entry.body)).catch(() => Promise.reject(damaged(`${name} is unreadable`)));
  await cursor.advance();
  return value;
}

async function readManifest(cursor: Cursor): Promise<Manifest> {
  const value = (await readJson(cursor, MANIFEST_ENTRY)) as { format?: number } | null;
  if ((value?.format ?? 0) > FORMAT) {
    throw new RootlineError("BACKUP_TOO_NEW", "This backup was made by a newer Rootline. Upgrade, then restore it.");
  }
  const { data } = manifestSchema.safeParse(value);
  if (!data) throw damaged(`its ${MANIFEST_ENTRY} is of another kind`);
  return data;
}

function notEmpty(what: string): RootlineError {
  return new RootlineError(
    "STORE_NOT_EMPTY",
    `A restore never overwrites, and ${what}. Set ROOTLINE_HOME to a new folder (and DATABASE_URL, if you use it, to a new database), then restore again.`,
    { kind: "conflict" },
  );
}

async function checkIsEmpty(sql: Sql, manifest: Manifest): Promise<void> {
  const folder = join(homeFolder(), COMPANIES);
  if (existsSync(folder) && (await readdir(folder)).length > 0) throw notEmpty(`${folder} already holds files`);
  for (const { name } of await listTables(sql)) {
    if ((await sql`select from ${sql(name)} limit 1`).length > 0)
      throw notEmpty(`the table ${name} already holds rows`);
  }
  if ((await readLevel(sql)) > manifest.migration_level) throw notEmpty("this store is newer than the backup");
}

async function* piecesOf(cursor: Cursor, table: Table): AsyncGenerator<Uint8Array> {
  while (cursor.entry?.header.name.startsWith(`${TABLES}/${table.name}/`)) {
    yield* cursor.entry.body;
    await cursor.advance();
  }
}

/** Gives the number of rows loaded into each table. */
async function loadTables(
  sql: Sql,
  cursor: Cursor,
  tables: Table[],
  warn: (text: string) => void,
): Promise<Map<string, number>> {
  const known = (await listTables(sql)).map(({ name }) => name);
  await sql`truncate ${sql(known)}`;
  const loaded = new Map<string, number>();
  for (const table of tables) {
    if (known.includes(table.name)) {
      const copy: Writable & { count?: number } =
        await sql`copy ${sql(table.name)} (${sql(table.columns)}) from stdin`.writable();
      await pipeline(piecesOf(cursor, table), copy);
      loaded.set(table.name, copy.count ?? 0);
    } else {
      warn(`The backup's table ${table.name} is not one of Rootline's, so it is left out.`);
      await Readable.from(piecesOf(cursor, table)).forEach(() => {});
    }
  }
  return loaded;
}

async function unpackFiles(cursor: Cursor, folder: string): Promise<number> {
  let files = 0;
  for (; cursor.entry?.header.name.split("/")[0] === COMPANIES; await cursor.advance()) {
    await unpackEntry(cursor.entry, folder);
    if (cursor.entry.header.type === "file") files++;
  }
  return files;
}

async function checkEnd(cursor: Cursor, loaded: Map<string, number>): Promise<void> {
  const saved = endSchema.safeParse(await readJson(cursor, END_ENTRY)).data?.rows;
  for (const [name, count] of loaded) {
    if (saved?.[name] !== count) throw damaged(`the table ${name} has ${count} rows, not the number that was saved`);
  }
}

/**
 * Fills an empty store and home from a backup, wholly or not at all. The tables are made as they were then, and migrated
 * once loaded, so any later version can restore it.
 */
export async function restore(
  sql: Pool,
  input: AsyncIterable<Uint8Array>,
  warn: (text: string) => void,
): Promise<Restored> {
  await checkServer(sql);
  await using entries = readArchive(input);
  const cursor: Cursor = {
    entry: undefined,
    async advance() {
      this.entry = (await entries.next()).value;
    },
  };
  await cursor.advance();
  const manifest = await readManifest(cursor);
  await mkdir(homeFolder(), { recursive: true, mode: 0o700 });
  await using staging = await mkdtempDisposable(join(homeFolder(), ".restoring-"));

  const totals = await sql.begin(async (transaction) => {
    await prepareForCopy(transaction);
    await checkIsEmpty(transaction, manifest);
    await applyMigrations(transaction, manifest.migration_level);
    const loaded = await withoutReferences(transaction, () => loadTables(transaction, cursor, manifest.tables, warn));
    const files = await unpackFiles(cursor, staging.path);
    await checkEnd(cursor, loaded);
    for (const { name, last_value: value } of manifest.sequences) {
      await transaction`select setval(to_regclass(quote_ident(${name})), ${value}::text::bigint)`;
    }
    await applyMigrations(transaction);
    if (manifest.home !== homeFolder()) await moveHome(transaction, manifest.home, homeFolder());
    await transaction`analyze ${transaction((await listTables(transaction)).map(({ name }) => name))}`;
    if (existsSync(join(staging.path, COMPANIES)))
      await rename(join(staging.path, COMPANIES), join(homeFolder(), COMPANIES));
    return { rows: loaded.values().reduce((sum, count) => sum + count, 0), files };
  });
  return { ...totals, createdAt: manifest.created_at, hasItsKey: restoreKey(manifest) };
}
