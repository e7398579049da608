import { isBlank, type Row } from "./header.ts";

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters that JSON escapes.
const NEEDS_ESCAPE = /["\\\0-\x1f\ud800-\udfff]/;

/** Trimmed and unique: a repeated name becomes `name_2`, an empty one `column_N`. */
function columnNames(cells: string[]): string[] {
  const given = new Set(cells.map((cell) => cell.trim()));
  const lastSuffix = new Map<string, number>();
  const used = new Set<string>();
  return cells.map((cell, index) => {
    const own = cell.trim();
    const base = own || `column_${index + 1}`;
    let name = base;
    // A name that the file gives to another column stays with that column.
    while (used.has(name) || (name !== own && given.has(name))) {
      lastSuffix.set(base, (lastSuffix.get(base) ?? 1) + 1);
      name = `${base}_${lastSuffix.get(base)}`;
    }
    used.add(name);
    return name;
  });
}

/** The columns of a CSV file or a sheet, and how a row becomes a record. */
export class Table {
  /** The line or row of the header, or 0. Only the rows after it are records. */
  readonly headerRow: number;
  /** How many cells the header has. */
  readonly width: number;
  /** How many cells most rows have. */
  readonly usualWidth: number;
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
    this.usualWidth = body.map(({ cells }) => cells.length).sort((left, right) => left - right)[body.length >> 1] ?? 0;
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
