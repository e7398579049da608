import { open } from "node:fs/promises";
import type { SQLOutputValue } from "node:sqlite";
import { describeError, fileError } from "../../base/errors.ts";
import { dbError, type Failure, noRowsError } from "../../clients/database/failures.ts";
import { bytesJson } from "../../formats/read/typed/values.ts";
import { utcText } from "../incremental-cursor.ts";
import type { SourceContext } from "../source.ts";
import { doubleJson, memberPrefixes, RowBuffer, type Rows } from "./rows.ts";
import type { DbSettings } from "./settings.ts";
import { SqliteProcess } from "./sqlite-process.ts";
import { bareQuery, type Column, type Dialect, earlierDate, hasSeveralStatements, planStatement } from "./statement.ts";

interface Prepared {
  prefixes: string[];
  inCursorOrder: boolean;
}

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

async function prepare(database: SqliteProcess, settings: DbSettings, context: SourceContext): Promise<Prepared> {
  // SQLite would run the first statement and ignore the others.
  if (hasSeveralStatements(settings.query, DIALECT)) {
    throw dbError("DB_QUERY_FAILED", settings.connection, "it holds more than one statement");
  }
  const declared = bareQuery(settings.query, DIALECT) ? await database.call("columns", settings.query) : [];
  if (declared.length === 0) throw noRowsError();
  const columns = declared.map(({ name, type }): Column => ({ name, holds: holdsNumbers(type) ? "number" : "text" }));
  const { sql, values, inCursorOrder } = planStatement(settings.query, columns, DIALECT, context);
  await database.call("start", sql, values);
  return { prefixes: memberPrefixes(columns.map(({ name }) => name)), inCursorOrder };
}

export async function* read(settings: DbSettings, context: SourceContext): AsyncGenerator<Rows, void, void> {
  const path = await context.reach.file(settings.connection);
  await checkReadable(path, settings.connection);
  await using database = new SqliteProcess(context.signal);
  try {
    await database.call("open", path);
    const { prefixes, inCursorOrder } = await prepare(database, settings, context);
    const buffer = new RowBuffer();
    for (let rows = await database.call("next"); rows.length > 0; ) {
      // The next page is read while this one is stored.
      const next = database.call("next");
      next.catch(() => {});
      for (const row of rows) {
        let text = "{";
        for (let column = 0; column < row.length; column++) text += prefixes[column] + valueJson(row[column] ?? null);
        buffer.add(`${text}}`);
        if (buffer.isFull) yield { texts: buffer.take(), inCursorOrder };
      }
      rows = await next;
    }
    if (!buffer.isEmpty) yield { texts: buffer.take(), inCursorOrder };
  } catch (error) {
    throw explain(error, settings.connection);
  }
}
