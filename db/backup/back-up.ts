import { RootlineError } from "../../lib/base/errors.ts";
import { findSecretKey } from "../../lib/base/secret-key.ts";
import { homeFolder } from "../../lib/base/settings.ts";
import type { Pool, Sql } from "../connect.ts";
import { readLevel } from "../migrate.ts";
import {
  bytesEntry,
  COMPANIES,
  END_ENTRY,
  type Entry,
  FORMAT,
  MANIFEST_ENTRY,
  type Manifest,
  TABLES,
  writeArchive,
} from "./archive.ts";
import { listSequences, listTables, prepareForCopy, type Table } from "./catalog.ts";
import { folderEntries } from "./company-files.ts";
import { keyFingerprint } from "./key.ts";

/** Tar needs an entry's size first, so a table is saved in pieces that fit in memory. */
const PIECE_BYTES = 4 * 1024 * 1024;
const LINE_FEED = 0x0a;

export interface BackupOptions {
  write(bytes: Uint8Array): Promise<void>;
  warn(text: string): void;
  includeKey?: boolean;
}

export interface Totals {
  rows: number;
  files: number;
}

function jsonEntry(name: string, value: unknown): Entry {
  return bytesEntry(name, Buffer.from(`${JSON.stringify(value, null, 2)}\n`));
}

/** COPY escapes the line breaks inside values, so each one that is left ends a row. */
function countLines(chunk: Buffer): number {
  let lines = 0;
  for (let at = chunk.indexOf(LINE_FEED); at >= 0; at = chunk.indexOf(LINE_FEED, at + 1)) lines++;
  return lines;
}

/** Returns the number of rows. */
async function* tableEntries(snapshot: Sql, { name, columns }: Table): AsyncGenerator<Entry, number> {
  const copy = await snapshot`copy (select ${snapshot(columns)} from ${snapshot(name)}) to stdout`.readable();
  let chunks: Buffer[] = [];
  let size = 0;
  let pieces = 0;
  let rows = 0;
  function takePiece(): Entry {
    const entry = bytesEntry(`${TABLES}/${name}/${`${++pieces}`.padStart(6, "0")}`, Buffer.concat(chunks));
    chunks = [];
    size = 0;
    return entry;
  }
  for await (const chunk of copy) {
    chunks.push(chunk);
    size += chunk.length;
    rows += countLines(chunk);
    if (size >= PIECE_BYTES) yield takePiece();
  }
  if (size > 0) yield takePiece();
  return rows;
}

async function describeStore(snapshot: Sql, includeKey: boolean): Promise<Manifest> {
  const level = await readLevel(snapshot);
  if (level === 0) {
    throw new RootlineError("STORE_EMPTY", "There is no store to back up here. Check ROOTLINE_HOME and DATABASE_URL.");
  }
  return {
    format: FORMAT,
    created_at: new Date().toISOString(),
    migration_level: level,
    home: homeFolder(),
    secret_key_fingerprint: keyFingerprint(),
    secret_key: includeKey ? findSecretKey() : undefined,
    tables: await listTables(snapshot),
    sequences: await listSequences(snapshot),
  };
}

/** Writes the store as it was at one moment, then the companies' folders. Runs may go on meanwhile. */
export async function backUp(sql: Pool, { write, warn, includeKey = false }: BackupOptions): Promise<Totals> {
  const totals = { rows: 0, files: 0 };
  async function* entries(snapshot: Sql): AsyncGenerator<Entry> {
    const manifest = await describeStore(snapshot, includeKey);
    yield jsonEntry(MANIFEST_ENTRY, manifest);
    const rows: Record<string, number> = {};
    for (const table of manifest.tables) {
      const count = yield* tableEntries(snapshot, table);
      rows[table.name] = count;
      totals.rows += count;
    }
    for await (const entry of folderEntries(manifest.home, COMPANIES, warn)) {
      if (entry.header.type !== "directory") totals.files++;
      yield entry;
    }
    yield jsonEntry(END_ENTRY, { rows });
  }
  await sql.begin("isolation level repeatable read read only", async (snapshot) => {
    await prepareForCopy(snapshot);
    await writeArchive(entries(snapshot), write);
  });
  return totals;
}
