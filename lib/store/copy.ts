import { pipeline } from "node:stream/promises";
import type postgres from "postgres";

export const NULL_CELL = "\\N";

const ESCAPES: Record<string, string> = { "\\": "\\\\", "\t": "\\t", "\n": "\\n", "\r": "\\r" };
const NEEDS_ESCAPE = /[\\\t\n\r]/;

/** Text as a cell of `COPY`'s text format. */
export function cell(text: string): string {
  return NEEDS_ESCAPE.test(text) ? text.replace(/[\\\t\n\r]/g, (character) => ESCAPES[character] ?? "") : text;
}

const PIECE_CHARACTERS = 64 * 1024;

/** Feeds a `copy ... from stdin` statement in pieces, so that Postgres works on one while the next is made. */
export async function copyIn<Value>(
  statement: postgres.PendingQuery<postgres.Row[]>,
  values: readonly Value[],
  linesOf: (value: Value) => string,
  onSent?: () => void,
): Promise<void> {
  async function* pieces(): AsyncGenerator<string> {
    let piece = "";
    for (const value of values) {
      piece += linesOf(value);
      if (piece.length < PIECE_CHARACTERS) continue;
      yield piece;
      piece = "";
    }
    if (piece) yield piece;
    onSent?.();
  }
  await pipeline(pieces, await statement.writable());
}
