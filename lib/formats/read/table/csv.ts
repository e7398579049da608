import type { Issue } from "../../../base/errors.ts";
import type { Item } from "../../../record/item.ts";
import { MAX_RECORD_BYTES } from "../../../record/limits.ts";
import { jsonPayload, textPayload } from "../../../record/payload.ts";
import type { Items, Reading } from "../reading.ts";
import { damagedItem, type TextStream } from "../text-stream.ts";
import { type CsvRow, CsvTokenizer } from "./csv-tokenizer.ts";
import { hasCommasInValues, isSpaced, layoutWith, rankLayouts, type Sample } from "./delimiter.ts";
import { isEmptyRow } from "./header.ts";
import { readTable, type TableFormat } from "./read-table.ts";
import type { Table } from "./table.ts";

/** Excel's first line that names the delimiter. A spreadsheet that saved it again may have quoted or padded it. */
export const SEPARATOR_HINT = /^"?sep=([^"\r\n])"?[,;\t]*(?=[\r\n]|$)/i;

const MAX_COLUMNS = 100_000;

const FAULTS = {
  unclosed_quote: "A quote opens a cell and never closes, so the rest of the file is part of this row.",
  text_after_quote: 'Text follows the quote that closes a cell. A quote inside a quoted cell must be doubled: "".',
};

function guessDelimiter(sample: Sample, reading: Reading): string {
  const { header_row } = reading.options;
  const [best, second] = rankLayouts(sample, header_row);
  if (!best) {
    if (!hasCommasInValues(layoutWith(",", sample, header_row))) return ",";
    const advice = "If they separate columns, set delimiter and header_row.";
    reading.warn("DELIMITER_GUESSED", `It was read as one column, with the commas as part of its values. ${advice}`);
    return "\t";
  }
  const chosen = JSON.stringify(best.delimiter);
  if (second?.score === best.score) {
    const choice = `Both ${chosen} and ${JSON.stringify(second.delimiter)} could be the delimiter`;
    reading.warn("DELIMITER_GUESSED", `${choice}, and ${chosen} was used. If that is wrong, set delimiter.`);
  } else if (isSpaced(best) && best.rows[1]?.cells[1]?.startsWith(" ")) {
    const advice = `To drop them, set delimiter to ${JSON.stringify(`${best.delimiter} `)}.`;
    reading.warn("DELIMITER_GUESSED", `The spaces after each delimiter were kept in the cells. ${advice}`);
  }
  return best.delimiter;
}

function chooseDelimiter(sample: Sample, reading: Reading): string {
  const { delimiter, format } = reading.options;
  if (delimiter !== undefined) return delimiter === "tab" || delimiter === "\\t" ? "\t" : delimiter;
  return SEPARATOR_HINT.exec(sample.text)?.[1] ?? (format === "tsv" ? "\t" : guessDelimiter(sample, reading));
}

function issue(code: string, message: string): Issue[] {
  return [{ code, path: null, message }];
}

function toItem(row: CsvRow, table: Table, stream: TextStream, reading: Reading): Item {
  const { cells, text, fault, number: line } = row;
  const position = { line };
  if (typeof text !== "string") {
    if (!fault) return text;
    // A dead letter could keep only the start of what the quote swallowed.
    const problem = `a quote in the row on line ${line} is still open after ${MAX_RECORD_BYTES / 2 ** 20} MiB. Close or remove it.`;
    throw reading.failure("FILE_MALFORMED", problem);
  }
  if (!text.isWellFormed()) return damagedItem(stream, text, position);
  // Elsewhere an empty cell too many is no safer than a full one: a comma in a value may have shifted the row.
  const isTrailed = table.hasTrailingDelimiter && cells.length === table.width + 1 && cells.at(-1) === "";
  if (fault || (cells.length > table.width && !isTrailed)) {
    const columns = `The columns are: ${table.columns.join(", ")}.`;
    const errors = fault
      ? issue("MALFORMED_ROW", `${FAULTS[fault]} ${columns}`)
      : issue("ROW_TOO_WIDE", `The row has ${cells.length} cells, but the header has ${table.width}. ${columns}`);
    return { payload: textPayload(text), position, errors };
  }
  const payload = jsonPayload(table.record(cells));
  if (cells.length < table.width) {
    const message = `The row has ${cells.length} of the header's ${table.width} cells. The others are left out.`;
    return { payload, position, warnings: issue("ROW_TOO_SHORT", message) };
  }
  if (!table.isHeaderAgain(cells)) return { payload, position };
  return { payload, position, warnings: issue("HEADER_REPEATED", "The row repeats the header.") };
}

function csvFormat(stream: TextStream, reading: Reading): TableFormat<CsvRow> {
  return {
    unit: "line",
    mayHaveMargin: false,
    prepare(sample) {
      if (sample.every(({ cells }) => cells.length <= MAX_COLUMNS)) return;
      throw reading.failure(
        "FILE_TOO_LARGE",
        `it has more than the limit of ${MAX_COLUMNS} columns. Check its format.`,
      );
    },
    checkHeader({ text, fault, number }, isHeader) {
      if (typeof text === "string" && !(isHeader && (fault || !text.isWellFormed()))) return;
      const cause =
        typeof text !== "string"
          ? "is over the size limit"
          : fault
            ? "has a stray quote"
            : "has bytes of another encoding";
      const advice = "Mend it, or set encoding, delimiter or header_row.";
      throw reading.failure("FILE_MALFORMED", `the header on line ${number} ${cause}. ${advice}`);
    },
    toItem: (row, table) => toItem(row, table, stream, reading),
  };
}

async function* csvRows(stream: TextStream, delimiter: string, firstLine: number): AsyncGenerator<CsvRow[]> {
  const tokenizer = new CsvTokenizer(delimiter);
  const isWanted = (row: CsvRow): boolean =>
    row.number >= firstLine && (typeof row.text !== "string" || row.fault !== undefined || !isEmptyRow(row));
  for await (const piece of stream.pieces) yield tokenizer.push(piece).filter(isWanted);
  yield tokenizer.end().filter(isWanted);
}

export function readCsv(stream: TextStream, sample: Sample, reading: Reading): Items {
  const delimiter = chooseDelimiter(sample, reading);
  reading.detected.delimiter = delimiter;
  const rows = csvRows(stream, delimiter, SEPARATOR_HINT.test(sample.text) ? 2 : 1);
  return readTable(rows, csvFormat(stream, reading), reading);
}
