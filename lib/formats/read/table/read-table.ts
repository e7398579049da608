import type { Item } from "../../../record/item.ts";
import { MAX_RECORD_BYTES } from "../../../record/limits.ts";
import type { Items, Reading } from "../reading.ts";
import { findHeader, isBlank, isFigure, looksLikeHeader, type Row, SAMPLE_ROWS } from "./header.ts";
import { Table } from "./table.ts";

/** What differs between CSV and a sheet. */
export interface TableFormat<Own extends Row> {
  /** What a row is called in a message. */
  unit: "line" | "row";
  /** Empty columns at the left are no cells that anyone wrote, as in a sheet whose table starts at B2. */
  mayHaveMargin: boolean;
  /** Called with the first rows, before they are laid out. */
  prepare(sample: Own[]): void;
  /** Called with the header and each title row. It throws if one cannot be read. */
  checkHeader?(row: Own, isHeader: boolean): void;
  toItem(row: Own, table: Table): Item;
}

const TOTAL = /^(?:(?:grand |sub)?totals?|sum|summe|gesamt|totale|totaal|합계|총계|合計|合计|总计):?$/i;

function warnOfGuess(rows: Row[], index: number, unit: string, reading: Reading): void {
  const [header, next] = rows.slice(index);
  if (!header) return;
  const isLikeNext = header.cells.every((cell, at) => isFigure(cell) === isFigure(next?.cells[at] ?? cell));
  if (index > 0) {
    const skipped = index === 1 ? "the row above it was skipped as a title" : `the ${index} rows above it were skipped`;
    const advice = "If that is wrong, set header_row.";
    reading.warn("HEADER_GUESSED", `The header was found on ${unit} ${header.number}, and ${skipped}. ${advice}`);
  } else if (isLikeNext && !looksLikeHeader(header)) {
    const advice = "If the table has no header, set header_row to 0.";
    reading.warn("HEADER_GUESSED", `The header on ${unit} ${header.number} looks like data. ${advice}`);
  } else if (next && next.number > header.number + 1 && header.cells.length === 1) {
    const advice = `If it is a title, set header_row to ${next.number}.`;
    reading.warn("HEADER_GUESSED", `The text on ${unit} ${header.number} was taken for the header. ${advice}`);
  }
}

function layOut<Own extends Row>(rows: Own[], format: TableFormat<Own>, reading: Reading): Table {
  const { unit, mayHaveMargin } = format;
  const given = reading.options.header_row;
  format.prepare(rows);
  if (given === 0) return new Table({ cells: rows[0]?.cells.map(() => "") ?? [], number: 0 }, rows, mayHaveMargin);
  const index = given === undefined ? findHeader(rows) : rows.findIndex(({ number }) => number === given);
  const header = rows[index];
  if (!header) throw reading.failure("HEADER_MISSING", `${unit} ${given} holds no column names. Check header_row.`);
  for (const row of rows.slice(0, index + 1)) format.checkHeader?.(row, row === header);
  if (given === undefined) warnOfGuess(rows, index, unit, reading);
  const table = new Table(header, rows.slice(index + 1), mayHaveMargin);
  if (table.hasTrailingDelimiter) {
    reading.warn("TRAILING_DELIMITER", "Its rows end in a delimiter that the header lacks, which was ignored.");
  }
  return table;
}

function isSampleFull(rows: Row[]): boolean {
  const length = (row: Row): number => row.cells.reduce((total, cell) => total + cell.length + 1, 0);
  return rows.length >= SAMPLE_ROWS || rows.reduce((total, row) => total + length(row), 0) > MAX_RECORD_BYTES;
}

/** Finds the header among rows that are not empty, and turns each row below it into an item. */
export async function* readTable<Own extends Row>(
  source: AsyncIterable<Own[]>,
  format: TableFormat<Own>,
  reading: Reading,
): Items {
  const firstRow = reading.options.header_row ?? 0;
  let table: Table | undefined;
  let waiting: Own[] = [];
  let last: Own | undefined;

  function flush(): Item[] {
    const known = table ?? layOut(waiting.slice(0, SAMPLE_ROWS), format, reading);
    const rows = waiting.filter(({ number }) => number > known.headerRow);
    reading.detected.header_row = known.headerRow;
    [table, waiting] = [known, []];
    return rows.map((row) => format.toItem(row, known));
  }

  for await (const rows of source) {
    last = rows.at(-1) ?? last;
    waiting = waiting.concat(rows.filter(({ number }) => number >= firstRow));
    yield table || (rows.length > 0 && isSampleFull(waiting)) ? flush() : [];
  }
  if (!last) return reading.foundBlank();
  yield flush();
  // A total cannot be told from data for certain, so it stays a record.
  if (last.number !== table?.headerRow && TOTAL.test(last.cells.find((cell) => !isBlank(cell))?.trim() ?? "")) {
    reading.warn(
      "TOTAL_ROW",
      `The last ${format.unit} looks like a total, and was read as a record. To leave it out, set filter.`,
    );
  }
}
