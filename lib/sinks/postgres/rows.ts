import { CastError } from "../../record/cast/hints.ts";
import { cast } from "../../record/cast/index.ts";
import { type ExactJson, parseExact, stringifyExact } from "../../record/exact-json.ts";
import { payloadData } from "../../record/payload.ts";
import { exactAt, parsePointer } from "../../record/pointer.ts";
import { type Message, Refusal } from "../sink.ts";
import { type ColumnRule, OWN_COLUMNS, type PostgresSettings } from "./settings.ts";

/** A value as text that Postgres can read in only one way. */
type Cell = string | null;

const SQL_TYPES: Record<ColumnRule["as"], string> = {
  string: "text",
  integer: "bigint",
  decimal: "numeric",
  boolean: "boolean",
  date: "date",
  timestamp: "timestamptz",
  json: "json",
};

function cellOf(value: ExactJson, rule: ColumnRule): Cell {
  const read = rule.as === "json" ? value : cast(value, rule.as, rule);
  if (read === null) return null;
  if (rule.as === "json" || typeof read !== "string") return stringifyExact(read);
  if (read.includes("\0") || !read.isWellFormed())
    throw new CastError('holds a NUL or half a surrogate pair, which Postgres text cannot. Use "as": "json"');
  if (rule.as !== "timestamp" || /(?:Z|[+-]\d\d:\d\d)$/.test(read)) return read;
  if (rule.timezone === undefined) throw new CastError("names no time zone. Give the column a timezone");
  return `${read} ${rule.timezone}`;
}

function mappedCell(name: string, rule: ColumnRule): (record: ExactJson) => Cell {
  const steps = parsePointer(rule.path);
  return (record) => {
    const value = exactAt(record, steps) ?? null;
    try {
      return cellOf(value, rule);
    } catch (error) {
      if (!(error instanceof CastError)) throw error;
      const quote = stringifyExact(value).replace(/^(.{60}).+/su, "$1…");
      throw new Refusal("CAST_FAILED", `For the column ${name}, ${quote} ${error.message}.`);
    }
  };
}

export interface RowShape {
  /** Each column's type by its name, with `OWN_COLUMNS` first. */
  columns: [name: string, type: string][];
  /** In the order of `columns`. A deletion has only its own columns. */
  cells(message: Message): Cell[];
}

export function rowShape({ columns }: PostgresSettings): RowShape {
  const mapped = Object.entries(columns ?? {});
  const readers = mapped.map(([name, rule]) => mappedCell(name, rule));
  const types = mapped.map(([name, rule]): [string, string] => [name, SQL_TYPES[rule.as]]);
  return {
    columns: Object.entries(OWN_COLUMNS).concat(columns ? types : [["envelope", "json"]]),
    cells({ pipeline, recordId, versionId, seq, ingestedAt, payload, json }) {
      const own = [pipeline, recordId, versionId, String(seq), ingestedAt.toISOString()];
      if (!payload) return own;
      if (!columns) return [...own, json];
      const record = parseExact(payloadData(payload));
      return [...own, ...readers.map((read) => read(record))];
    },
  };
}

/** One column of the rows, as the literal of a text array. */
export function columnLiteral(rows: readonly Cell[][], index: number): string {
  const items = rows.map((row) => row[index] ?? null);
  return `{${items.map((cell) => (cell === null ? "NULL" : `"${cell.replace(/["\\]/g, "\\$&")}"`)).join()}}`;
}
