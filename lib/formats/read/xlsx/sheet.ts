import type { Issue } from "../../../base/errors.ts";
import type { Zip } from "../packed/zip.ts";
import type { Reading } from "../reading.ts";
import { isEmptyRow, type Row } from "../table/header.ts";
import type { Attributes, XmlHandler } from "../xml/parser.ts";
import { typedNumber } from "./number-format.ts";
import { parsePart, StringItem } from "./part.ts";
import type { Sheet, Workbook } from "./workbook.ts";

const MAX_COLUMNS = 16_384;

export interface SheetRow extends Row {
  warnings?: Issue[];
}

/** The index of the column in a reference such as `AB12`. */
function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) >= 0x41; at++) column = column * 26 + (reference.charCodeAt(at) & 0x1f);
  return column - 1;
}

class SheetHandler implements XmlHandler {
  readonly rows: SheetRow[] = [];
  private readonly workbook: Workbook;
  private readonly reading: Reading;
  private readonly value = new StringItem();
  private row: SheetRow = { cells: [], number: 0 };
  private cell: Attributes = {};
  private isFormula = false;

  constructor(workbook: Workbook, reading: Reading) {
    this.workbook = workbook;
    this.reading = reading;
  }

  open(name: string, attributes: Attributes): void {
    if (name === "c") [this.cell, this.isFormula] = [attributes, false];
    else if (name === "row") this.row = { cells: [], number: Number(attributes.r) || this.row.number + 1 };
    else if (name === "f") this.isFormula = true;
    this.value.open(name);
  }

  text(text: string): void {
    this.value.add(text);
  }

  close(name: string): void {
    this.value.close(name);
    if (name === "c") this.endCell(this.value.take());
    else if (name === "row" && (this.row.warnings || !isEmptyRow(this.row))) this.rows.push(this.row);
  }

  private endCell(stored: string): void {
    const { cells } = this.row;
    const { r: reference, t: type } = this.cell;
    const column = reference ? columnOf(reference) : cells.length;
    if (column < 0 || column >= MAX_COLUMNS)
      throw this.reading.damaged("workbook", `row ${this.row.number} has a cell in no column`);
    if (type === "e") this.warn("CELL_ERROR", `The cell ${reference ?? ""} holds the error ${stored}.`);
    if (this.isFormula && stored === "" && type !== "str") {
      this.warn(
        "FORMULA_NOT_CALCULATED",
        `The formula in ${reference ?? "a cell"} has no saved result. Save the file from a spreadsheet.`,
      );
    }
    if (stored === "" && reference) return;
    while (cells.length < column) cells.push("");
    cells[column] = stored === "" ? "" : this.cellText(stored);
  }

  private cellText(stored: string): string {
    const { t: type = "n", s: style = 0 } = this.cell;
    if (type === "n") return (this.workbook.formats[Number(style)] ?? typedNumber)(stored);
    if (type === "b") return stored === "0" || stored === "false" ? "FALSE" : "TRUE";
    const text = type === "s" ? this.workbook.strings[Number(stored)] : stored;
    if (text === undefined) throw this.reading.damaged("workbook", `a text of row ${this.row.number} is missing`);
    return text;
  }

  private warn(code: string, message: string): void {
    this.row.warnings ??= [];
    if (!this.row.warnings.some((warning) => warning.code === code))
      this.row.warnings.push({ code, path: null, message });
  }
}

/** The rows of a sheet that are not empty. A formula gives the result that was saved with it. */
export async function* sheetRows(
  zip: Zip,
  sheet: Sheet,
  workbook: Workbook,
  reading: Reading,
): AsyncGenerator<SheetRow[]> {
  const handler = new SheetHandler(workbook, reading);
  for await (const _ of parsePart(zip, sheet.path, handler, reading)) yield handler.rows.splice(0);
}
