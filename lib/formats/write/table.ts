import { parseExact } from "../../record/exact-json.ts";
import { type Column, ColumnFinder, type ColumnRules, type Row } from "./columns.ts";
import { Spool } from "./spool.ts";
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

async function* rowGroups(spool: Spool, width: number, signal?: AbortSignal): AsyncGenerator<Row[]> {
  const size = Math.ceil(GROUP_CELLS / width);
  for await (const piece of spool.pieces()) {
    signal?.throwIfAborted();
    const rows: Row[] = JSON.parse(piece);
    for (let at = 0; at < rows.length; at += size) yield rows.slice(at, at + size);
  }
}

/** A writer that reads all records first, because a table's last row may bring a new column or change a type. */
export function tableWriter(rules: ColumnRules, writeTable: TableWriter): Writer {
  return async function* write(rows, context) {
    await using spool = await Spool.create(context.scratchFolder);
    const finder = new ColumnFinder(rules);
    let waiting: string[] = [];
    let characters = 0;
    let rowCount = 0;
    let isAscii = true;
    for await (const batch of rows) {
      for (const text of batch) {
        const row = JSON.stringify(finder.flatten(parseExact(text, MAX_ROW_DEPTH)));
        isAscii &&= !/[^ -~]|\\u(?!00[0-7])/.test(text);
        waiting.push(row);
        characters += row.length;
        if (characters < PIECE_CHARACTERS) continue;
        await spool.add(`[${waiting.join(",")}]`);
        waiting = [];
        characters = 0;
      }
      rowCount += batch.length;
    }
    await spool.add(`[${waiting.join(",")}]`);
    const columns = finder.columns(context.alterations);
    yield* writeTable(
      { columns, rowCount, isAscii, groups: rowGroups(spool, columns.length, context.signal) },
      context,
    );
  };
}
