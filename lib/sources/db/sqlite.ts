import { open } from "node:fs/promises";
import { constants, DatabaseSync, type SQLOutputValue } from "node:sqlite";
import { setImmediate } from "node:timers/promises";
import { describeError, fileError } from "../../base/errors.ts";
import { dbError, type Failure, noRowsError } from "../../clients/database/failures.ts";
import { bytesJson } from "../../formats/read/typed/values.ts";
import { utcText } from "../incremental-cursor.ts";
import type { SourceContext } from "../source.ts";
import { doubleJson, memberPrefixes, RowBuffer, type Rows } from "./rows.ts";
import type { DbSettings } from "./settings.ts";
import { bareQuery, type Column, type Dialect, earlierDate, hasSeveralStatements, planStatement } from "./statement.ts";

interface Prepared {
  rows: Iterable<SQLOutputValue[]>;
  prefixes: string[];
  inCursorOrder: boolean;
}

/** SQLite works on this thread, so it waits for a lock only briefly, and takes turns with the rest of the process. */
const BUSY_WAIT_MS = 250;
const TURN_MS = 50;

/** By SQLite's result code, extended or not. */
const FAILURES: Record<number, Failure> = {
  5: "DB_BUSY",
  6: "DB_BUSY",
  8: "DB_QUERY_WRITES",
  11: "DB_FILE_INVALID",
  14: "DB_FOLDER_READ_ONLY",
  23: "DB_QUERY_WRITES",
  26: "DB_FILE_INVALID",
  776: "DB_FILE_INVALID",
  1544: "DB_FOLDER_READ_ONLY",
};

/** Any column may hold any value, so each condition lets through what it cannot judge. Text sorts after numbers. */
const DIALECT: Dialect = {
  quoting: /(--.*|\/\*[\s\S]*?(?:\*\/|$))|'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]/g,
  since(reference, since) {
    if (since.kind === "number") {
      const sql = `${reference} >= CAST(? AS NUMERIC) OR ${reference} >= ''`;
      return { sql, values: [since.text] };
    }
    const date = earlierDate(since);
    if (!date) return undefined;
    const isLater = `coalesce(julianday(${reference}) >= julianday(?), 1)`;
    return { sql: `(${reference} >= ? AND ${isLater}) OR ${reference} < '1'`, values: [date, utcText(since)] };
  },
};

/** With these declared types, SQLite stores as a number whatever looks like one. */
function holdsNumbers(type: string | null): boolean {
  return /INT|REAL|FLOA|DOUB|NUM|DEC/i.test(type ?? "");
}

/** SQLite would say only "unable to open", whatever the reason. */
async function checkReadable(path: string, shown: string): Promise<void> {
  try {
    const file = await open(path);
    await file.read(Buffer.alloc(1)).finally(() => file.close());
  } catch (error) {
    throw fileError("read", shown, error);
  }
}

/** Even a read-only connection may attach other files, and some pragmas act on the whole process. */
function authorize(action: number, name: string | null): number {
  const isProcessWide = action === constants.SQLITE_PRAGMA && /_(heap_limit|directory)$/i.test(name ?? "");
  return action === constants.SQLITE_ATTACH || isProcessWide ? constants.SQLITE_DENY : constants.SQLITE_OK;
}

function valueJson(value: SQLOutputValue): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "number") return doubleJson(value);
  return value === null || typeof value === "bigint" ? String(value) : bytesJson(value);
}

function explain(error: unknown, file: string): unknown {
  const { errcode } = error as { errcode?: number };
  if (errcode === undefined) return error;
  return dbError(FAILURES[errcode] ?? FAILURES[errcode & 0xff] ?? "DB_QUERY_FAILED", file, describeError(error));
}

function prepare(database: DatabaseSync, settings: DbSettings, context: SourceContext): Prepared {
  // SQLite would run the first statement and ignore the others.
  if (hasSeveralStatements(settings.query, DIALECT)) {
    throw dbError("DB_QUERY_FAILED", settings.connection, "it holds more than one statement");
  }
  const declared = bareQuery(settings.query, DIALECT) ? database.prepare(settings.query).columns() : [];
  if (declared.length === 0) throw noRowsError();
  const columns = declared.map(({ name, type }): Column => ({ name, holds: holdsNumbers(type) ? "number" : "text" }));
  const { sql, values, inCursorOrder } = planStatement(settings.query, columns, DIALECT, context);
  const rows = database.prepare(sql).iterate(...values) as unknown as Prepared["rows"];
  return { rows, prefixes: memberPrefixes(columns.map(({ name }) => name)), inCursorOrder };
}

export async function* read(settings: DbSettings, context: SourceContext): AsyncGenerator<Rows, void, void> {
  const path = await context.reach.file(settings.connection);
  await checkReadable(path, settings.connection);
  let database: DatabaseSync | undefined;
  try {
    database = new DatabaseSync(path, { readOnly: true, readBigInts: true, returnArrays: true, timeout: BUSY_WAIT_MS });
    database.setAuthorizer(authorize);
    const { rows, prefixes, inCursorOrder } = prepare(database, settings, context);
    const buffer = new RowBuffer();
    let turnEnds = performance.now() + TURN_MS;
    for (const row of rows) {
      let text = "{";
      for (let column = 0; column < row.length; column++) text += prefixes[column] + valueJson(row[column] ?? null);
      buffer.add(`${text}}`);
      if (buffer.isFull) yield { texts: buffer.take(), inCursorOrder };
      else if (performance.now() < turnEnds) continue;
      await setImmediate(undefined, { signal: context.signal });
      turnEnds = performance.now() + TURN_MS;
    }
    if (!buffer.isEmpty) yield { texts: buffer.take(), inCursorOrder };
  } catch (error) {
    throw explain(error, settings.connection);
  } finally {
    database?.close();
  }
}
