import type { Item } from "../../../record/item.ts";
import { jsonPayload } from "../../../record/payload.ts";
import type { Zip } from "../packed/zip.ts";
import type { Items, Reading } from "../reading.ts";
import { SAMPLE_ROWS } from "../table/header.ts";
import { openTable, type Table } from "../table/table.ts";
import { type SheetRow, sheetRows } from "./sheet.ts";
import { openWorkbook, type Sheet, sheetNamed, type Workbook } from "./workbook.ts";

/** A sheet stores no empty cells, so no row is too short. */
function padded<Row extends SheetRow>(row: Row, width: number): Row {
  while (row.cells.length < width) row.cells.push("");
  return row;
}

function toItem(row: SheetRow, table: Table): Item {
  const payload = jsonPayload(table.record(padded(row, table.width).cells));
  return { payload, position: { row: row.number }, warnings: row.warnings };
}

function openSheetTable(rows: SheetRow[], reading: Reading): Table {
  const sample = rows.slice(0, SAMPLE_ROWS);
  const width = Math.max(0, ...sample.map(({ cells }) => cells.length));
  return openTable(
    sample.map((row) => padded(row, width)),
    "row",
    reading,
  );
}

/** The first visible sheet that holds anything. */
async function firstSheet(zip: Zip, workbook: Workbook, reading: Reading): Promise<Sheet | undefined> {
  const filled: Sheet[] = [];
  for (const sheet of workbook.sheets.toSorted((left, right) => Number(left.isHidden) - Number(right.isHidden))) {
    for await (const rows of sheetRows(zip, sheet, workbook, reading)) {
      if (rows.length > 0 && filled.push(sheet)) break;
    }
  }
  const [first, ...others] = filled;
  if (first && (others.length > 0 || first.isHidden)) {
    const named = ({ name, isHidden }: Sheet): string => JSON.stringify(name) + (isHidden ? " (hidden)" : "");
    const rest = others.length > 0 ? `, and not ${others.map(named).join(", ")}` : "";
    reading.warn("SHEET_GUESSED", `The sheet ${named(first)} was read${rest}. To choose, set sheet.`);
  }
  return first;
}

export async function* readXlsx(zip: Zip, reading: Reading): Items {
  const { sheet: wanted, header_row: firstRow = 0 } = reading.options;
  const workbook = await openWorkbook(zip, reading);
  const sheet =
    wanted === undefined ? await firstSheet(zip, workbook, reading) : sheetNamed(wanted, workbook.sheets, reading);
  if (!sheet) return;
  reading.detected.sheet = sheet.name;
  let table: Table | undefined;
  let waiting: SheetRow[] = [];

  function flush(): Item[] {
    const known = table ?? openSheetTable(waiting, reading);
    const rows = waiting.filter(({ number }) => number > known.headerRow);
    [table, waiting] = [known, []];
    return rows.map((row) => toItem(row, known));
  }

  for await (const rows of sheetRows(zip, sheet, workbook, reading)) {
    waiting = waiting.concat(rows.filter(({ number }) => number >= firstRow));
    yield table || waiting.length >= SAMPLE_ROWS ? flush() : [];
  }
  if (waiting.length > 0 || (!table && firstRow > 1)) yield flush();
}
