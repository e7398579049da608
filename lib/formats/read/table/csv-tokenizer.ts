import type { Item } from "../../../record/item.ts";
import { RecordText } from "../text-stream.ts";
import type { Row } from "./header.ts";

export interface CsvRow extends Row {
  /** The row as it stands in the file, or its dead letter when it is over the size limit. */
  text: string | Item;
  fault?: "unclosed_quote" | "text_after_quote";
}

const QUOTE = 0x22;
const SPACE = 0x20;
const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;

const CELL_START = 0;
const BARE = 1;
const QUOTED = 2;
/** Just past a quote in a quoted cell: it closes the cell unless another follows. */
const AFTER_QUOTE = 3;
const CLOSED = 4;

/**
 * Splits CSV into rows, piece by piece. CR, LF and CRLF all end a row, and a quote inside a bare cell is data.
 * Unlike a general parser it goes on after a bad row, keeps that row's text, and holds no row over the size limit.
 */
export class CsvTokenizer {
  private readonly separator: number;
  private readonly dropsSpaces: boolean;
  private readonly earlierText = new RecordText();
  private state = CELL_START;
  private cells: string[] = [];
  private cell = "";
  private fault: CsvRow["fault"];
  private line = 1;
  private rowLine = 1;
  private lastCode = 0;

  /** `delimiter` is one character, with a space after it if the spaces before a cell are to be dropped. */
  constructor(delimiter: string) {
    this.separator = delimiter.charCodeAt(0);
    this.dropsSpaces = delimiter.length > 1;
  }

  /** The rows that end in this piece. */
  push(text: string): CsvRow[] {
    const rows: CsvRow[] = [];
    let rowStart = 0;
    for (let at = this.passCell(text, 0); at < text.length; at = this.passCell(text, at + 1)) {
      const code = text.charCodeAt(at);
      if (code === this.separator) this.endCell();
      else {
        if (!this.isSecondOfPair(text, at)) rows.push(this.endRow(text.slice(rowStart, at)));
        this.state = CELL_START;
        rowStart = at + 1;
      }
    }
    this.earlierText.add(text.slice(rowStart));
    if (this.earlierText.isOversized) [this.cells, this.cell] = [[], ""];
    if (text !== "") this.lastCode = text.charCodeAt(text.length - 1);
    return rows;
  }

  /** The last row, if no line end followed it. */
  end(): CsvRow[] {
    if (this.state === QUOTED) this.fault = "unclosed_quote";
    return this.earlierText.isEmpty ? [] : [this.endRow("")];
  }

  private isSecondOfPair(text: string, at: number): boolean {
    const before = at === 0 ? this.lastCode : text.charCodeAt(at - 1);
    return before === CARRIAGE_RETURN && text.charCodeAt(at) === LINE_FEED;
  }

  /** Reads on to the separator or line end after the cell, and gives its index, or the length of the text. */
  private passCell(text: string, start: number): number {
    let at = start;
    while (at < text.length) {
      if (this.state === BARE) return this.passBare(text, at);
      if (this.state === QUOTED) {
        at = this.passQuoted(text, at);
        continue;
      }
      const code = text.charCodeAt(at);
      if (code === this.separator || code === LINE_FEED || code === CARRIAGE_RETURN) return at;
      if (code === QUOTE && this.state !== CLOSED) {
        if (this.state === AFTER_QUOTE) this.cell += '"';
        this.state = QUOTED;
        at++;
      } else if (code === SPACE && (this.dropsSpaces || this.state !== CELL_START)) {
        if (this.state === AFTER_QUOTE) this.state = CLOSED;
        at++;
      } else {
        if (this.state !== CELL_START) this.fault = "text_after_quote";
        this.state = BARE;
      }
    }
    return at;
  }

  private passBare(text: string, start: number): number {
    const { separator } = this;
    let at = start;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === separator || code === LINE_FEED || code === CARRIAGE_RETURN) break;
    }
    this.cell += text.slice(start, at);
    return at;
  }

  private passQuoted(text: string, start: number): number {
    let at = start;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === QUOTE) break;
      if (code === CARRIAGE_RETURN || (code === LINE_FEED && !this.isSecondOfPair(text, at))) this.line++;
    }
    this.cell += text.slice(start, at);
    if (at === text.length) return at;
    this.state = AFTER_QUOTE;
    return at + 1;
  }

  private endCell(): void {
    this.cells.push(this.cell);
    this.cell = "";
    this.state = CELL_START;
  }

  private endRow(lastText: string): CsvRow {
    this.endCell();
    const row: CsvRow = { cells: this.cells, number: this.rowLine, text: lastText, fault: this.fault };
    if (!this.earlierText.isEmpty) {
      this.earlierText.add(lastText);
      row.text = this.earlierText.take({ line: this.rowLine });
    }
    this.cells = [];
    this.fault = undefined;
    this.rowLine = ++this.line;
    return row;
  }
}
