import type { FieldReport, InspectReport } from "../../lib/engine/inspect/report.ts";
import { note, print, printTable } from "../print.ts";

const RANGE_WIDTH = 24;
const EXAMPLES_WIDTH = 44;

function shortened(text: string, width: number): string {
  return text.length > width ? `${text.slice(0, width - 1).toWellFormed()}…` : text;
}

function typesOf({ types, looks_like }: FieldReport): string {
  const names =
    Object.keys(types)
      .filter((type) => type !== "null")
      .join(", ") || "null";
  return looks_like && types.string ? `${names} (${looks_like})` : names;
}

/** A few empties must not show as none, nor most as all. */
function emptiesOf({ empty_share: share }: FieldReport): string {
  if (share > 0 && share < 0.01) return "<1%";
  return share < 1 && share > 0.99 ? ">99%" : `${Math.round(share * 100)}%`;
}

function rowOf(field: FieldReport): string[] {
  const { path, distinct, min, max, examples, looks_like } = field;
  const isNumeric = looks_like === "integer" || looks_like === "decimal";
  const show = (text: string): string => (isNumeric ? text : shortened(text, RANGE_WIDTH));
  const fitting = examples
    .map(show)
    .filter((_, index, all) => index === 0 || all.slice(0, index + 1).join(", ").length <= EXAMPLES_WIDTH);
  return [
    path || "(the record)",
    typesOf(field),
    emptiesOf(field),
    distinct === 0 ? "" : `${field.distinct_is_exact ? "" : "~"}${distinct.toLocaleString("en")}`,
    min === null || max === null ? "" : `${show(min)} to ${show(max)}`,
    fitting.join(", "),
  ];
}

function printLine(label: string, text: string): void {
  print(`${label.padEnd(10)}${text}`);
}

function printSummary({ detected, rows, incomplete, filtered, rejected, rejections, paging, id }: InspectReport): void {
  const { format, ...options } = detected;
  const settings = Object.entries(options).map(([key, value]) => `${key} ${JSON.stringify(value)}`);
  if (format) printLine("Format", [format, ...settings].join(", "));
  if (paging) printLine("Paging", paging);
  printLine("Records", `${rows.toLocaleString("en")}${incomplete ? `. ${incomplete}` : ""}`);
  if (filtered > 0) printLine("Filtered", filtered.toLocaleString("en"));
  if (rejected > 0) printLine("Rejected", rejected.toLocaleString("en"));
  for (const { code, count, first } of rejections)
    printLine("", `${code} (${count.toLocaleString("en")}), first at ${first}`);
  printLine("Id", `${id.paths.join(" + ") || "none"}. ${id.reason}`);
}

export function printReport(report: InspectReport): void {
  printSummary(report);
  if (report.fields.length === 0) return;
  print("");
  printTable(["FIELD", "TYPE", "EMPTY", "DISTINCT", "RANGE", "EXAMPLES"], report.fields.map(rowOf));
  if (report.fields_capped) print(`There are more fields than these ${report.fields.length}.`);
}

export function printProposal(report: InspectReport, hasHeading: boolean): void {
  if (hasHeading) print("\nProposed interface (--output FILE saves it):");
  print(JSON.stringify(report.interface, null, 2));
  const variables = report.credentials.map(({ variable }) => variable).join(", ");
  if (variables)
    note(`Credentials are shown as variables. Set ${variables} to run this, or save it with --output FILE.`);
}
