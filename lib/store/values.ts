import { hash } from "node:crypto";
import type postgres from "postgres";
import type { Sql } from "../../db/connect.ts";

/** Part of a query. */
export type Fragment = postgres.Fragment;

/** A `json` parameter. Null and undefined become SQL's null. */
export function json(sql: Sql, value: unknown): Fragment {
  return sql`${jsonText(value)}::text::json`;
}

export function jsonText(value: unknown): string | null {
  return value === undefined || value === null ? null : JSON.stringify(value);
}

/** The first 128 bits of a SHA-256, which fit a `uuid` column. */
export function shortHash(content: string | Buffer): string {
  return hash("sha256", content).slice(0, 32);
}

/** The `int8multirange` literal for a list of numbers in any order. */
export function numberSet(numbers: readonly number[]): string {
  const sorted = new Float64Array(numbers).sort();
  const ranges: string[] = [];
  let start = sorted[0];
  sorted.forEach((number, index) => {
    const next = sorted[index + 1];
    if (next !== undefined && next <= number + 1) return;
    ranges.push(`[${start},${number}]`);
    start = next;
  });
  return `{${ranges.join(",")}}`;
}

/** The row of a statement that always returns one. */
export function onlyRow<Row>([row]: readonly Row[]): Row {
  if (row === undefined) throw new Error("A statement that must return a row returned none.");
  return row;
}
