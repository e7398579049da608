import { describeIssue, type Issue } from "../lib/base/errors.ts";

/** Users' text must not drive the terminal. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

export function print(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value)}\n`);
}

/** For all that is not the command's result. */
export function note(text: string): void {
  process.stderr.write(`${process.stderr.isTTY ? "\r\x1b[K" : ""}${printable(text)}\n`);
}

export function warn(issue: Issue): void {
  note(`Warning: ${describeIssue(issue)}`);
}

/** Prints aligned columns, with numbers to the right. */
export function printTable(header: string[], rows: (string | number)[][]): void {
  const show = (cell: string | number): string =>
    typeof cell === "number" ? cell.toLocaleString("en") : cell.replace(/\s+/g, " ");
  const lines = [header, ...rows].map((row) => row.map(show));
  const widths = header.map((_, column) => lines.reduce((most, line) => Math.max(most, line[column]?.length ?? 0), 0));
  for (const line of lines) {
    const cells = line.map((cell, column) =>
      typeof rows[0]?.[column] === "number" ? cell.padStart(widths[column] ?? 0) : cell.padEnd(widths[column] ?? 0),
    );
    print(cells.join("  ").trimEnd());
  }
}
