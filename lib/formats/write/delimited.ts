import type { Alterations } from "./alterations.ts";
import { cellText } from "./cell.ts";
import type { Column, Row } from "./columns.ts";
import { tableWriter } from "./table.ts";
import type { Writer } from "./writer.ts";

/** Spreadsheets skip leading space, and East Asian ones take the full-width signs too. */
const FORMULA_START = /^(?:[\t\r]|\s*[=+\-@＝＋－＠])/;
const NEGATIVE_NUMBER = /^-[.,]?\d[\d.,]*(?:[eE][+-]?\d+)?%?$/;

/** Programs take a NUL for the end of the text, or for a sign of UTF-16. */
const UNWRITABLE = /[\0\p{Cs}]/gu;

/** Every common separator is quoted, so that a program that guesses the separator is not misled. */
const NEEDS_QUOTES = /[",;|\t\r\n\ufeff]|^\s|\s$|^$/;

function guarded(text: string): string {
  return FORMULA_START.test(text) && !NEGATIVE_NUMBER.test(text) ? `'${text}` : text;
}

function quoted(text: string): string {
  return `"${text.replaceAll('"', '""')}"`;
}

function field(text: string): string {
  return NEEDS_QUOTES.test(text) ? quoted(text) : text;
}

/** Excel takes a file that starts with `ID` for SYLK, and one that starts with `sep=` for a hint. */
function headerField({ name }: Column, index: number): string {
  return index === 0 && /^(?:ID|sep=)/.test(name) ? quoted(name) : field(name);
}

function rowField(row: Row, { name, slot }: Column, alterations: Alterations): string {
  const cell = row[slot];
  if (!cell) return "";
  if (cell[0] !== "s") return cellText(cell);
  const text = alterations.escape(cellText(cell), name, UNWRITABLE);
  const safe = guarded(text);
  if (safe !== text) alterations.note("FORMULA_GUARDED", name);
  return field(safe);
}

function delimitedWriter(label: string, separator: string): Writer {
  return tableWriter({ label, legalName: guarded }, async function* write(table, { alterations }) {
    if (table.rowCount === 0) return;
    // Excel needs the mark to take the file for UTF-8. ASCII reads the same without, and other programs prefer that.
    yield `${table.isAscii ? "" : "\ufeff"}${table.columns.map(headerField).join(separator)}\r\n`;
    for await (const rows of table.groups) {
      const lines = rows.map((row) =>
        table.columns.map((column) => rowField(row, column, alterations)).join(separator),
      );
      // A blank line would not count as a row.
      yield lines.map((line) => `${line || '""'}\r\n`).join("");
    }
  });
}

export const writeCsv = delimitedWriter("CSV", ",");
export const writeTsv = delimitedWriter("TSV", "\t");
