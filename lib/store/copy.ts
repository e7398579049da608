import { finished } from "node:stream/promises";
import type postgres from "postgres";

export const NULL_CELL = "\\N";

const ESCAPES: Record<string, string> = { "\\": "\\\\", "\t": "\\t", "\n": "\\n", "\r": "\\r" };
const NEEDS_ESCAPE = /[\\\t\n\r]/;

/** Text as a cell of `COPY`'s text format. */
export function cell(text: string): string {
  return NEEDS_ESCAPE.test(text) ? text.replace(/[\\\t\n\r]/g, (character) => ESCAPES[character] ?? "") : text;
}

/** Feeds a `copy ... from stdin` statement. */
export async function copyIn(statement: postgres.PendingQuery<postgres.Row[]>, rows: string): Promise<void> {
  await finished((await statement.writable()).end(rows));
}
