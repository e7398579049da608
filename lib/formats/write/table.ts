import { setImmediate as nextTurn } from "node:timers/promises";
import { ScratchFile } from "../../base/scratch-file.ts";
import { parseExact } from "../../record/exact-json.ts";
import { type Column, ColumnFinder, type ColumnRules, type Row } from "./columns.ts";
import { MAX_ROW_DEPTH, type WriteContext, type Writer } from "./writer.ts";

export interface Table {
  columns: Column[];
  rowCount: number;
  /** Whether the records hold nothing but ASCII. */
  isAscii: boolean;
  /** The rows, in groups of bounded size. */
  groups: AsyncIterable<Row[]>;
}

type TableWriter = (table: Table, context: WriteContext) => ReturnType<Writer>;

const PIECE_CHARACTERS = 256 * 1024;

/** Rows that were narrow when they were spooled may have to fill many columns that came later. */
const GROUP_CELLS = 100_000;

/** `pieceSizes` are the sizes of the JSON arrays of rows that the spool holds, one after the other. */
async function* rowGroups(
  spool: ScratchFile,
  pieceSizes: number[],
  width: number,
  signal?: AbortSignal,
): AsyncGenerator<Row[]> {
  const size = Math.ceil(GROUP_CELLS / width);
  let offset = 0;
  for (const pieceSize of pieceSizes) {
    // The spool is read synchronously, and a signal or another request must get its turn.
    await nextTurn();
    signal?.throwIfAborted();
    const rows: Row[] = JSON.parse(spool.read(offset, Buffer.allocUnsafe(pieceSize)).toString());
    offset += pieceSize;
    for (let at = 0; at < rows.length; at += size) yield rows.slice(at, at + size);
  }
}

/** A writer that reads all records first, because a table's last row may bring a new column or change a type. */
export function tableWriter(rules: ColumnRules, writeTable: TableWriter): Writer {
  return async function* write(rows, context) {
    using spool = new ScratchFile(context.scratchFolder);
    const pieceSizes: number[] = [];
    const finder = new ColumnFinder(rules);
    let waiting: string[] = [];
    let characters = 0;
    let rowCount = 0;
    let isAscii = true;
    function spoolWaiting(): void {
      const piece = Buffer.from(`[${waiting.join(",")}]`);
      spool.append(piece);
      pieceSizes.push(piece.length);
      waiting = [];
      characters = 0;
    }
    for await (const batch of rows) {
      for (const text of batch) {
        const row = JSON.stringify(finder.flatten(parseExact(text, MAX_ROW_DEPTH)));
        isAscii &&= !/[^ -~]|\\u(?!00[0-7])/.test(text);
        waiting.push(row);
        characters += row.length;
        if (characters >= PIECE_CHARACTERS) spoolWaiting();
      }
      rowCount += batch.length;
    }
    spoolWaiting();
    const columns = finder.columns(context.alterations);
    yield* writeTable(
      { columns, rowCount, isAscii, groups: rowGroups(spool, pieceSizes, columns.length, context.signal) },
      context,
    );
  };
}
