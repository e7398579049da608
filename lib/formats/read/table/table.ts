import type { Reading } from "../reading.ts";
import { findHeader, isBlank, isFigure, looksLikeHeader, type Row } from "./header.ts";

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters that JSON escapes.
const NEEDS_ESCAPE = /["\\\0-\x1f\ud800-\udfff]/;

/** Trimmed and unique: a repeated name becomes `name_2`, an empty one `column_N`. */
function columnNames(cells: string[]): string[] {
  const given = new Set(cells.map((cell) => cell.trim()));
  const repeats = new Map<string, number>();
  return cells.map((cell, index) => {
    const base = cell.trim() || `column_${index + 1}`;
    let count = repeats.get(base) ?? (isBlank(cell) && given.has(base) ? 1 : 0);
    let name: string;
    do name = ++count === 1 ? base : `${base}_${count}`;
    while (count > 1 && given.has(name));
    repeats.set(base, count);
    return name;
  });
}

/** The columns of a CSV file or a sheet, and how a row becomes a record. */
export class Table {
  /** The line or row of the header, or 0. Only the rows after it are records. */
  readonly headerRow: number;
  /** How many cells the header has. */
  readonly width: number;
  /** The columns from `start` to before `end` are in every record. Those around them have no name and seem unused. */
  readonly end: number;
  private readonly start: number;
  private readonly header: string[];
  private names: string[] = [];
  private keys: string[] = [];

  constructor(header: Row, body: Row[]) {
    const isUsed = (_: string, index: number): boolean =>
      !isBlank(header.cells[index] ?? "") || body.some(({ cells }) => !isBlank(cells[index] ?? ""));
    this.header = header.cells;
    this.headerRow = header.number;
    this.width = header.cells.length;
    this.start = Math.max(0, header.cells.findIndex(isUsed));
    this.end = header.cells.findLastIndex(isUsed) + 1;
    this.nameColumns(this.width);
  }

  get columns(): string[] {
    return this.names.slice(this.start, this.end);
  }

  isHeaderAgain(cells: string[]): boolean {
    return this.headerRow > 0 && this.header.every((name, index) => cells[index]?.trim() === name.trim());
  }

  /** The JSON text of a row's record. */
  record(cells: string[]): string {
    if (cells.length > this.keys.length) this.nameColumns(cells.length);
    let text = "";
    for (let index = 0; index < cells.length; index++) {
      const cell = cells[index] ?? "";
      if ((index < this.start || index >= this.end) && isBlank(cell)) continue;
      const escaped = NEEDS_ESCAPE.test(cell) ? JSON.stringify(cell).slice(1, -1) : cell;
      text += (text === "" ? `{${this.keys[index]?.slice(2)}` : this.keys[index]) + escaped;
    }
    return text === "" ? "{}" : `${text}"}`;
  }

  private nameColumns(count: number): void {
    this.names = columnNames(Array.from({ length: count }, (_, index) => this.header[index] ?? ""));
    // Each key also closes the value before it and opens its own, which halves the strings to join.
    this.keys = this.names.map((name) => `",${JSON.stringify(name)}:"`);
  }
}

function warnOfGuess(rows: Row[], index: number, unit: string, reading: Reading): void {
  const [header, next] = rows.slice(index);
  if (!header) return;
  if (index > 0) {
    const skipped = index === 1 ? "the row above it was skipped as a title" : `the ${index} rows above it were skipped`;
    const advice = "If that is wrong, set header_row.";
    reading.warn("HEADER_GUESSED", `The header was found on ${unit} ${header.number}, and ${skipped}. ${advice}`);
  } else if (
    !looksLikeHeader(header) &&
    header.cells.every((cell, at) => isFigure(cell) === isFigure(next?.cells[at] ?? cell))
  ) {
    const advice = "If the table has no header, set header_row to 0.";
    reading.warn("HEADER_GUESSED", `The header on ${unit} ${header.number} looks like data. ${advice}`);
  }
}

/** Lays out a table by its first rows, none of them empty. `unit` is what a row is called: "line" or "row". */
export function openTable(rows: Row[], unit: string, reading: Reading): Table {
  const given = reading.options.header_row;
  if (given === 0) {
    reading.detected.header_row = 0;
    const width = rows[0]?.cells.length ?? 0;
    return new Table({ cells: Array(width).fill(""), number: 0 }, rows);
  }
  const index = given === undefined ? findHeader(rows) : rows.findIndex(({ number }) => number === given);
  const header = rows[index];
  if (!header) throw reading.failure("HEADER_MISSING", `${unit} ${given} holds no column names. Check header_row.`);
  if (given === undefined) warnOfGuess(rows, index, unit, reading);
  reading.detected.header_row = header.number;
  return new Table(header, rows.slice(index + 1));
}
