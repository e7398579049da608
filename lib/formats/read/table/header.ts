export interface Row {
  cells: string[];
  /** The line or sheet row where it starts, counted from 1. */
  number: number;
}

/** The header is looked for among this many rows that are not empty. */
const MAX_TITLE_ROWS = 50;
/** How many rows a table's layout is judged by. */
export const SAMPLE_ROWS = 200;

const NUMBER_OR_DATE = /^\s*[-+$€£]?\d[\d.,:/ TZ+-]*%?\s*$/;

export function isBlank(cell: string): boolean {
  // Old DOS programs end a file with Ctrl-Z.
  return cell === "" || cell === "\x1a" || cell.trim() === "";
}

export function isEmptyRow({ cells }: Row): boolean {
  return cells.every(isBlank);
}

export function isFigure(cell: string): boolean {
  return cell.length < 64 && NUMBER_OR_DATE.test(cell);
}

function filledCells({ cells }: Row): string[] {
  return cells.filter((cell) => !isBlank(cell));
}

/** Names are words, or a run of figures after a word, such as the years or months across a report. */
export function looksLikeHeader(row: Row): boolean {
  const names = filledCells(row);
  const figures = names.filter(isFigure);
  if (figures.length === 0) return true;
  const isCounted = figures.every((figure, index) => Number(figure) === Number(figures[0]) + index);
  const isCalendar = figures.every(
    (figure, index) => /^(19|20)\d\d\b/.test(figure) && figure > (figures[index - 1] ?? ""),
  );
  return figures.length > 1 && !isFigure(names[0] ?? "") && (isCalendar || (isCounted && figures.length > 2));
}

/** A sentence with commas, which the separator cut into pieces. */
function isProse({ cells }: Row): boolean {
  return cells.length > 1 && cells.slice(1).every((cell) => cell === "" || cell.startsWith(" "));
}

/** Whether a word stands above a column of numbers or codes, as only a header's does. */
function standsOut(header: Row, body: Row[]): boolean {
  const isWord = (cell: string): boolean => !isBlank(cell) && !/\d/.test(cell);
  const isCoded = (index: number): boolean => body.every(({ cells }) => /\d/.test(cells[index] ?? ""));
  return body.length > 0 && header.cells.some((cell, index) => isWord(cell) && isCoded(index));
}

/** Whether a row has a code or number of the same pattern as the one below it, such as A-1 above A-2. */
function continuesInto({ cells }: Row, next: Row | undefined): boolean {
  const pattern = (cell = ""): string => cell.replace(/\d+/g, "0");
  return cells.some(
    (cell, index) => /\d/.test(cell) && !isFigure(cell) && pattern(cell) === pattern(next?.cells[index]),
  );
}

/** Names as a program writes them, which no title consists of. */
function isIdentifiers(row: Row): boolean {
  return filledCells(row).every((cell) => /^[a-z][a-z\d_]*$/.test(cell.trim()));
}

/** What is known of a row that may be the header. */
interface Place {
  index: number;
  /** An empty row stands above it. */
  hasGap: boolean;
  /** It stands out from the rows below it, which all have its width. */
  isEvident: boolean;
}

function isTitleAbove(title: Row, header: Row, place: Place): boolean {
  const filled = filledCells(title).length;
  const width = filledCells(header).length;
  if (title.cells[0]?.startsWith("#") && filled < width) return true;
  // A row of data, above a row that is merely too wide.
  if (filled > 1 && /^\d+$/.test(title.cells[0] ?? "")) return false;
  // A header whose first name alone is missing, as above an index column.
  if (filled === 1 && width === 2 && isBlank(title.cells[0] ?? "") && !isBlank(header.cells[0] ?? "")) return false;
  if (filled * 2 <= width) return true;
  if (isProse(title) && !isProse(header) && (place.hasGap || place.isEvident || filled < width)) return true;
  if (filled < width && /[:=]\s*$/.test(title.cells[0] ?? "")) return true;
  if (place.isEvident && title.cells.length < header.cells.length && !isIdentifiers(title)) return true;
  return place.hasGap && filled < width && (filled <= 2 || place.index <= 2);
}

function isHeaderUnderTitles(rows: Row[], index: number): boolean {
  const [previous, header] = [rows[index - 1], rows[index]];
  if (!previous || !header) return false;
  const hasGap = header.number > previous.number + 1;
  const titles = rows.slice(0, index);
  const body = rows.slice(index + 1);
  const isDistinct = standsOut(header, body);
  const isEvident = isDistinct && body.length > 1 && body.every(({ cells }) => cells.length === header.cells.length);
  if (filledCells(header).length < 2) {
    return (
      hasGap &&
      isEvident &&
      rows.every((row) => filledCells(row).length === 1) &&
      titles.every((title) => !isFigure(title.cells[0] ?? ""))
    );
  }
  if (!titles.every((title) => isTitleAbove(title, header, { index, hasGap, isEvident }))) return false;
  // The first row of data, under a header that lacks some names.
  if (!hasGap && !isDistinct && (isIdentifiers(previous) || continuesInto(header, body[0]))) return false;

  const widest = Math.max(...titles.map((title) => filledCells(title).length));
  const wider = body.filter((row) => filledCells(row).length > widest || row.cells.length === header.cells.length);
  if (wider.length * 2 < body.length || (body.length === 0 && !(hasGap && widest === 1))) return false;
  const hasFigures = body.some(({ cells }) => cells.some(isFigure));
  // One column of names such as "Smith, Jo".
  if (!hasGap && !hasFigures && previous.cells.length === 1 && isProse(header)) return false;
  return looksLikeHeader(header) || (hasGap && widest === 1 && !isFigure(filledCells(header)[0] ?? ""));
}

/** The index of the header among a table's first rows, none of them empty: the first, unless titles stand above it. */
export function findHeader(rows: Row[]): number {
  for (let index = Math.min(rows.length - 1, MAX_TITLE_ROWS); index > 0; index--) {
    if (isHeaderUnderTitles(rows, index)) return index;
  }
  return 0;
}
