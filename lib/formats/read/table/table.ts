import { uniqueNames } from "../../../record/unique-names.ts";
import { isBlank, type Row } from "./header.ts";

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters that JSON escapes.
const NEEDS_ESCAPE = /["\\\0-\x1f\ud800-\udfff]/;

/** The columns of a CSV file or a sheet, and how a row becomes a record. */
export class Table {
  /** The line or row of the header, or 0. Only the rows after it are records. */
  readonly headerRow: number;
  /** How many cells the header has. */
  readonly width: number;
  /** Whether a delimiter follows the last cell of the rows, though not of the header. */
  readonly hasTrailingDelimiter: boolean;
  /** How many columns at the left are no part of the table. */
  private readonly margin: number;
  private readonly header: string[];
  private names: string[] = [];
  private keys: string[] = [];

  constructor(header: Row, body: Row[], mayHaveMargin: boolean) {
    const isUsed = (_: string, index: number): boolean =>
      [header, ...body].some(({ cells }) => !isBlank(cells[index] ?? ""));
    const width = header.cells.length;
    this.header = header.cells;
    this.headerRow = header.number;
    this.width = width;
    this.hasTrailingDelimiter =
      body.every(({ cells }) => cells.length <= width || cells.at(-1) === "") &&
      body.filter(({ cells }) => cells.length === width + 1).length > body.length * 0.9;
    this.margin = mayHaveMargin ? Math.max(0, header.cells.findIndex(isUsed)) : 0;
    this.nameColumns(width);
  }

  get columns(): string[] {
    return this.names.slice(this.margin, this.width);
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
      if ((index < this.margin || index >= this.width) && isBlank(cell)) continue;
      const escaped = NEEDS_ESCAPE.test(cell) ? JSON.stringify(cell).slice(1, -1) : cell;
      text += (text === "" ? `{${this.keys[index]?.slice(2)}` : this.keys[index]) + escaped;
    }
    return text === "" ? "{}" : `${text}"}`;
  }

  private nameColumns(count: number): void {
    this.names = uniqueNames(
      Array.from({ length: count }, (_, index) => this.header[index]?.trim() ?? ""),
      (index) => `column_${index + 1}`,
    );
    // Each key also closes the value before it and opens its own, which halves the strings to join.
    this.keys = this.names.map((name) => `",${JSON.stringify(name)}:"`);
  }
}
