import { type CsvRow, CsvTokenizer } from "./csv-tokenizer.ts";
import { findHeader, isBlank, isEmptyRow, isFigure, looksLikeHeader, SAMPLE_ROWS } from "./header.ts";

/** The start of a text, and whether that is all of it. */
export interface Sample {
  text: string;
  isWhole: boolean;
}

/** How a sample reads with one delimiter. */
interface Layout {
  delimiter: string;
  /** From the header on. */
  rows: CsvRow[];
  width: number;
  /** About the number of rows that fit the header; 0 for a single column. */
  score: number;
}

/** A tab or a semicolon is rare in a column name, so it wins a tie with the commas of decimal numbers. */
const DELIMITERS = ["\t", ";", ",", "|"];

export function layoutWith(delimiter: string, { text, isWhole }: Sample, headerRow?: number): Layout {
  const tokenizer = new CsvTokenizer(delimiter);
  const split = tokenizer.push(text);
  const all = isWhole || split.length === 0 ? [...split, ...tokenizer.end()] : split;
  const filled = all.filter((row) => !isEmptyRow(row) && row.number >= (headerRow ?? 0)).slice(0, SAMPLE_ROWS);
  const rows = filled.slice(headerRow === undefined ? findHeader(filled) : 0);
  const width = rows[0]?.cells.length ?? 0;
  let score = 0;
  for (const { cells, fault } of width > 1 && !rows[0]?.fault ? rows : []) {
    if (!fault && cells.length > 1) score += cells.length >= width && cells.slice(width).every(isBlank) ? 1 : 0.5;
  }
  // Titles count for a little, or a delimiter that finds the header only among the data would do as well.
  return { delimiter, rows, width, score: score && score - (filled.length - rows.length) / SAMPLE_ROWS };
}

/** The layouts that give several columns, the likeliest first. */
export function rankLayouts(sample: Sample, headerRow?: number): Layout[] {
  const layouts = DELIMITERS.filter((delimiter) => sample.text.includes(delimiter)).map((delimiter) => {
    const plain = layoutWith(delimiter, sample, headerRow);
    // In `a, "b"` the spaces can only be layout.
    const hasSpacedQuotes = plain.rows.some(({ cells }) => cells.some((cell) => /^ +"/.test(cell)));
    const spaced = hasSpacedQuotes ? layoutWith(`${delimiter} `, sample, headerRow) : plain;
    return isSpaced(plain) && spaced.score >= plain.score ? spaced : plain;
  });
  const isCommaOrBar = ({ delimiter }: Layout): boolean => /^[,|]/.test(delimiter);
  return layouts
    .filter(({ score }) => score > 0)
    .sort(
      (left, right) =>
        right.score - left.score || (isCommaOrBar(left) && isCommaOrBar(right) ? right.width - left.width : 0),
    );
}

/** Whether a space follows each delimiter in the header. */
export function isSpaced({ rows: [header], width }: Layout): boolean {
  return width > 1 && header?.cells.slice(1).every((cell) => cell.startsWith(" ")) === true;
}

/** Whether the commas under a one-column header belong to the values, as in `1,5` or `Smith, Jo`. */
export function hasCommasInValues({ rows }: Layout): boolean {
  const cut = rows.filter(({ cells }) => cells.length > 1);
  const isOneValue = ({ text }: CsvRow): boolean =>
    typeof text === "string" && /^-?[\d.]+,\d+$|^[^,]+(, [^,]+)+$/.test(text);
  return cut.length > 0 && cut.length * 2 >= rows.length - 1 && cut.every(isOneValue);
}

/** Whether text that nothing else calls a table is regular enough to be one, and not a log or prose. */
export function isTable(sample: Sample): boolean {
  const [best] = rankLayouts(sample);
  const header = best?.rows[0];
  if (!best || !header || best.score < 1.5 || best.score < best.rows.length * 0.7) return false;
  const hasFigures = best.rows.some(({ cells }) => cells.some(isFigure));
  const isLogLine = header.cells.some((cell) => /\d\d:\d\d:\d\d/.test(cell) && !isFigure(cell));
  return looksLikeHeader(header) ? !isLogLine && (hasFigures || !isSpaced(best) || best.width > 2) : best.width > 2;
}
