import { jsonPayload } from "../../../record/payload.ts";
import type { Zip } from "../packed/zip.ts";
import type { Items, Reading } from "../reading.ts";
import { isBlank } from "../table/header.ts";
import { readTable, type TableFormat } from "../table/read-table.ts";
import { type SheetRow, sheetRows } from "./sheet.ts";
import { openWorkbook, type Sheet, sheetNamed, type Workbook } from "./workbook.ts";

/** A sheet stores no empty cells, so no row is too short. */
function padded(cells: string[], width: number): string[] {
  while (cells.length < width) cells.push("");
  return cells;
}

const SHEET: TableFormat<SheetRow> = {
  unit: "row",
  mayHaveMargin: true,
  prepare(sample) {
    const width = Math.max(0, ...sample.map(({ cells }) => cells.length));
    for (const { cells } of sample) padded(cells, width);
  },
  toItem({ cells, number, warnings }, table) {
    return { payload: jsonPayload(table.record(padded(cells, table.width))), position: { row: number }, warnings };
  },
};

/** A few lines of notes, as on a cover sheet. */
function isCover(rows: SheetRow[]): boolean {
  return rows.length <= 10 && rows.every(({ cells }) => cells.filter((cell) => !isBlank(cell)).length < 2);
}

/** The first sheet that holds anything. A cover comes after the other visible sheets, and a hidden sheet last. */
async function firstSheet(zip: Zip, workbook: Workbook, reading: Reading): Promise<Sheet> {
  const filled: (Sheet & { rank: number })[] = [];
  for (const sheet of workbook.sheets) {
    for await (const rows of sheetRows(zip, sheet, workbook, reading)) {
      if (rows.length === 0) continue;
      filled.push({ ...sheet, rank: sheet.isHidden ? 2 : Number(isCover(rows)) });
      break;
    }
  }
  const [first = workbook.sheets[0], ...others] = filled.sort((left, right) => left.rank - right.rank);
  if (!first) throw reading.failure("SHEET_MISSING", "it has no sheet of cells.");
  if (others.length > 0 || first.isHidden) {
    const named = ({ name, isHidden }: Sheet): string => JSON.stringify(name) + (isHidden ? " (hidden)" : "");
    const rest = others.length > 0 ? `, and not ${others.map(named).join(", ")}` : "";
    reading.warn("SHEET_GUESSED", `The sheet ${named(first)} was read${rest}. To choose, set sheet.`);
  }
  return first;
}

export async function* readXlsx(zip: Zip, reading: Reading): Items {
  const { sheet: wanted } = reading.options;
  const workbook = await openWorkbook(zip, reading);
  const sheet =
    wanted === undefined ? await firstSheet(zip, workbook, reading) : sheetNamed(wanted, workbook.sheets, reading);
  reading.detected.sheet = sheet.name;
  yield* readTable(sheetRows(zip, sheet, workbook, reading), SHEET, reading);
}
