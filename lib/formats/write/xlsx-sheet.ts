import { RootlineError } from "../../base/errors.ts";
import { cellText } from "./cell.ts";
import type { Column, Row } from "./columns.ts";
import { FIRST_NUMBER_STYLE, HEADER_STYLE, MAIN_NAMESPACE, MAX_DIGITS, TEXT_STYLE } from "./xlsx-parts.ts";
import { NOT_XML, underscoreEscape, XML_DECLARATION, xmlText } from "./xml-text.ts";

const MAX_CELL_CHARACTERS = 32_767;

/** 0 is A, and 26 is AA. */
function columnLetters(index: number): string {
  return (index < 26 ? "" : columnLetters(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26));
}

/** An inline string is never evaluated, and the text format keeps it so when somebody edits the cell. */
function textCell(reference: string, text: string, style: number): string {
  const content = xmlText(underscoreEscape(text, NOT_XML));
  return `<c r="${reference}" s="${style}" t="inlineStr"><is><t xml:space="preserve">${content}</t></is></c>`;
}

/** A number that Excel would round, or show in another spelling, is written as text. */
function numberCell(reference: string, spelling: string): string {
  const [, whole, fraction = ""] = /^(?!-0[.0]*$)-?(\d+)(?:\.(\d+))?$/.exec(spelling) ?? [];
  if (!whole || whole.length + fraction.length > MAX_DIGITS) return textCell(reference, spelling, TEXT_STYLE);
  return `<c r="${reference}" s="${FIRST_NUMBER_STYLE + fraction.length}"><v>${spelling}</v></c>`;
}

function checkLength(text: string, place: () => string): void {
  if (text.length <= MAX_CELL_CHARACTERS) return;
  const message = `${place()} has ${text.length.toLocaleString("en")} characters, but an XLSX cell holds at most ${MAX_CELL_CHARACTERS.toLocaleString("en")}. Write another format, such as CSV or JSONL.`;
  throw new RootlineError("CELL_TOO_LONG", message, { kind: "too_large" });
}

/** Writes one table's rows as sheet XML. It counts the records across sheets, to name one that does not fit. */
export class SheetWriter {
  private readonly columns: (Column & { letters: string })[];
  private records = 0;
  private line = 0;

  constructor(columns: Column[]) {
    this.columns = columns.map((column, index) => ({ ...column, letters: columnLetters(index) }));
  }

  /** Starts a sheet whose header stays in view. */
  open(): string {
    this.line = 1;
    const view =
      '<sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView>';
    const header = this.columns.map(({ name, letters }) => {
      checkLength(name, () => `The name of column ${letters}`);
      return textCell(`${letters}1`, name, HEADER_STYLE);
    });
    const widths = `<col min="1" max="${header.length}" width="18" customWidth="1"/>`;
    return `${XML_DECLARATION}<worksheet xmlns="${MAIN_NAMESPACE}"><sheetViews>${view}</sheetViews><cols>${widths}</cols><sheetData><row r="1">${header.join("")}</row>`;
  }

  row(row: Row): string {
    this.records++;
    this.line++;
    let cells = "";
    for (const { name, slot, letters } of this.columns) {
      const cell = row[slot];
      if (!cell) continue;
      const reference = letters + this.line;
      const text = cellText(cell);
      checkLength(text, () => `"${name}" of record ${this.records.toLocaleString("en")}`);
      if (cell[0] === "s") cells += textCell(reference, text, TEXT_STYLE);
      else if (cell[0] === "n") cells += numberCell(reference, text);
      else cells += `<c r="${reference}" t="b"><v>${Number(text === "true")}</v></c>`;
    }
    return `<row r="${this.line}">${cells}</row>`;
  }

  close(): string {
    return "</sheetData></worksheet>";
  }
}
