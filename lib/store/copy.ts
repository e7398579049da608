import type { Writable } from "node:stream";
import { finished } from "node:stream/promises";
import type postgres from "postgres";
import { CopyCells } from "./copy-cells.ts";

/** The format's signature, no flags and no extension. */
const HEADER = Buffer.from("PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0", "latin1");
const END_OF_ROWS = -1;
const PIECE_BYTES = 64 * 1024;

/** Resolves once the bytes are on their way, and their memory is free again. */
function send(stream: Writable, bytes: Buffer): Promise<void> {
  return new Promise((resolve, reject) => stream.write(bytes, (error) => (error ? reject(error) : resolve())));
}

/** Feeds a `copy ... from stdin binary` statement in pieces, so that Postgres works on one while the next is made. */
export async function copyIn<Value>(
  statement: postgres.PendingQuery<postgres.Row[]>,
  values: readonly Value[],
  addRows: (cells: CopyCells, value: Value) => void,
  onSent?: () => void,
): Promise<void> {
  const stream = await statement.writable();
  async function feed(): Promise<void> {
    const cells = new CopyCells();
    await send(stream, HEADER);
    for (const value of values) {
      addRows(cells, value);
      if (cells.size < PIECE_BYTES) continue;
      await send(stream, cells.slice());
      cells.clear();
    }
    stream.end(cells.startRow(END_OF_ROWS).slice());
    onSent?.();
  }
  await Promise.all([finished(stream), feed().catch((error) => stream.destroy(error))]);
}
