import { RootlineError } from "../../base/errors.ts";
import { suggest } from "../../interface/validate.ts";
import { parsePointer } from "../../record/pointer.ts";
import { uniqueNames } from "../../record/unique-names.ts";
import { type Cursor, parseCursor, utcText } from "../incremental-cursor.ts";
import type { SourceContext } from "../source.ts";

export interface Column {
  name: string;
  /** `number` and `timestamp` sort in SQL just as cursors do. `text` may hold either, and sorts in its own way. */
  holds: Cursor["kind"] | "text" | "other";
}

/** A condition on the cursor's column, with the values of its parameters. */
interface Condition {
  sql: string;
  values: string[];
}

export interface Dialect {
  /** Matches a comment, as the first group, or a quoted string or name. */
  quoting: RegExp;
  /** Keeps at least the rows at or after `since`, and exactly those if the column holds that kind of cursor. */
  since(reference: string, since: Cursor, column: Column): Condition | undefined;
}

export interface Statement extends Condition {
  inCursorOrder: boolean;
}

/** The query with comments as spaces and quoted text as `x`, so that each semicolon left is a real one. */
function skeleton(query: string, { quoting }: Dialect): string {
  return query.replace(quoting, (token: string, comment?: string) => (comment ? " " : "x").repeat(token.length));
}

/** Without the semicolons and comments at its end, which could not stand inside another query. */
export function bareQuery(query: string, dialect: Dialect): string {
  return query.slice(0, skeleton(query, dialect).replaceAll(";", " ").trimEnd().length);
}

export function hasSeveralStatements(query: string, dialect: Dialect): boolean {
  return skeleton(bareQuery(query, dialect), dialect).includes(";");
}

/** For a timestamp kept as text: a bound that is safe under any offset, spelled with the cursor's own separator. */
export function earlierDate(since: Cursor): string | undefined {
  const separator = /^\d{4}([-/.])\d\d\1/.exec(since.text)?.[1];
  return (
    separator &&
    utcText(since, 2 * 86_400)
      .slice(0, 10)
      .replaceAll("-", separator)
  );
}

/**
 * The statement to run: the user's query, filtered and sorted by the cursor's column under `incremental`. The columns
 * are renamed by position, so none of their names is ever written into SQL, and a repeated one is no trouble.
 */
export function planStatement(query: string, columns: Column[], dialect: Dialect, context: SourceContext): Statement {
  const whole = { sql: query, values: [], inCursorOrder: false };
  if (!context.incremental) return whole;
  const [name = "", ...inside] = parsePointer(context.incremental.path);
  const names = uniqueNames(columns.map((column) => column.name));
  const index = names.indexOf(name);
  const column = columns[index];
  if (!column) {
    const message = `The query has no column "${name}" for /incremental/path.${suggest(name, names)}`;
    throw new RootlineError("INCREMENTAL_COLUMN_MISSING", message, { kind: "invalid" });
  }
  if (inside.length > 0 || column.holds === "other") return whole;

  const aliases = names.map((_, position) => `c${position + 1}`);
  const reference = `c${index + 1}`;
  const since = parseCursor(context.incremental.since ?? "");
  const fits = column.holds === "text" || column.holds === since?.kind;
  const condition = since && fits ? dialect.since(reference, since, column) : undefined;
  const where = condition ? ` WHERE ${condition.sql} OR ${reference} IS NULL` : "";
  return {
    // The query starts on the first line, so that the line numbers in a server's message are the user's.
    sql: `WITH rootline_rows (${aliases}) AS (${bareQuery(query, dialect)}\n) SELECT * FROM rootline_rows${where} ORDER BY ${reference}`,
    values: condition?.values ?? [],
    inCursorOrder: column.holds !== "text" && (!since || fits),
  };
}
