import { isUtf8 } from "node:buffer";
import { jsonrepair } from "jsonrepair";
import type { Issue } from "../../base/errors.ts";
import { CsvTokenizer } from "../../formats/read/table/csv-tokenizer.ts";
import { type ExactJson, parseExact, stringifyExact } from "../../record/exact-json.ts";
import { indentJson } from "../../record/json-layout.ts";
import type { Payload } from "../../record/payload.ts";
import { matchColumn, parsePointer } from "../../record/pointer.ts";

/** Where an edit starts. The note says what was guessed, since nobody should replay a guess unread. */
export interface Draft {
  text: string;
  note?: string;
}

const DELIMITERS = [",", ";", "\t", "|"];

function decode(bytes: Buffer): Draft {
  const asUtf8 = bytes.toString();
  if (isUtf8(bytes)) return { text: asUtf8 };
  if (/[^\p{ASCII}\ufffd]/u.test(asUtf8))
    return { text: asUtf8, note: "Each byte that is not UTF-8 became \ufffd. Replace them." };
  return {
    text: new TextDecoder("windows-1252").decode(bytes),
    note: "The bytes were read as Windows-1252. Check the accents.",
  };
}

function repairJson(text: string): Draft {
  const unrepaired = { text, note: "It could not be repaired. Rewrite it as JSON." };
  try {
    const repaired = jsonrepair(text);
    if (!repaired.trimStart().startsWith("{")) return unrepaired;
    if (repaired === text) return { text: indentJson(text) };
    const note = /}\s*$/.test(text)
      ? "The syntax was repaired by a guess. Check it against the original."
      : "The original breaks off, so its quotes and brackets were closed. Its last value may be cut short, and fields may be missing.";
    return { text: indentJson(repaired), note };
  } catch {
    return unrepaired;
  }
}

function cellsOf(row: string, delimiter: string): string[] {
  const tokenizer = new CsvTokenizer(delimiter);
  return [...tokenizer.push(row), ...tokenizer.end()][0]?.cells ?? [];
}

/** The row is split by the delimiter that comes nearest to `width` cells, and each cell goes under its column. */
function rowAsRecord(row: string, columns: readonly string[], width: number): Draft {
  const [cells = []] = DELIMITERS.map((delimiter) => cellsOf(row, delimiter)).sort(
    (left, right) => Math.abs(left.length - width) - Math.abs(right.length - width),
  );
  const record = new Map(cells.map((cell, index) => [columns[index] ?? `column_${index + 1}`, cell]));
  const note =
    cells.length > columns.length
      ? `The cells were put under the columns in order, and those left over under column_${columns.length + 1} and on. Move each value to its place, and remove the rest.`
      : "The cells were put under the columns in order. Check each.";
  return { text: stringifyExact(record, "  "), note };
}

/** A bad row's error lists its file's columns. `known` ones are surer, as a name may itself hold a comma. */
function columnsOf({ message }: Issue, known: readonly string[]): readonly string[] {
  const listed = /The columns are: (.*)\.$/s.exec(message)?.[1];
  return listed === undefined || listed === known.join(", ") ? known : listed.split(", ");
}

function rewriteAsJson(text: string, error: Issue, knownColumns: readonly string[] | undefined): Draft {
  if (!knownColumns) return repairJson(text);
  const columns = columnsOf(error, knownColumns);
  return rowAsRecord(text, columns, Number(/has (\d+) cells/.exec(error.message)?.[1] ?? columns.length));
}

export interface DraftSetting {
  /** What the pipeline's records are. */
  kind: "Json" | "Text";
  /** Set for a row of a table: the fields of the pipeline's newest record. */
  columns: readonly string[] | undefined;
}

/** The best starting point for a fix of this payload. */
export function draftOf(payload: Payload, errors: readonly Issue[], { kind, columns }: DraftSetting): Draft {
  if (payload.kind === "Json") return { text: indentJson(payload.text) };
  const decoded = payload.kind === "Binary" ? decode(payload.bytes) : { text: payload.text };
  const error = errors.at(-1);
  if (error?.code === "NOT_REDACTABLE")
    return { text: "", note: "The content was not kept. Type the record as it should be." };
  if (error?.code === "RECORD_TOO_LARGE")
    return { text: decoded.text, note: "This is only the record's start. Mend it in the source if you can." };
  if (kind === "Text" || !error) return decoded;
  const { text, note } = rewriteAsJson(decoded.text, error, columns);
  return { text, note: [decoded.note, note].filter(Boolean).join(" ") || undefined };
}

function addPlace(value: ExactJson | undefined, [step, ...rest]: string[]): boolean {
  if (!(value instanceof Map) || step === undefined) return false;
  const key = matchColumn(step, [...value.keys()]) ?? step;
  if (rest.length === 0) return !value.has(key) && Boolean(value.set(key, null));
  if ((value.get(key) ?? null) === null) value.set(key, new Map());
  return addPlace(value.get(key), rest);
}

/** Adds each of these fields that valid JSON lacks, as null, so that only its value is left to type. */
export function withPlaces(text: string, pointers: readonly string[]): string {
  if (pointers.length === 0) return text;
  const root = parseExact(text);
  const added = pointers.filter((pointer) => addPlace(root, parsePointer(pointer)));
  return added.length > 0 ? stringifyExact(root, "  ") : text;
}
