import { fitsDouble } from "../../record/canonical.ts";
import { type ExactJson, JsonNumber, stringifyExact } from "../../record/exact-json.ts";

/** A value's text behind a letter for its kind: number, boolean or string. Null is an empty cell. */
export type Cell = `${"n" | "b" | "s"}${string}` | null;

export type ColumnType = "boolean" | "integer" | "double" | "text";

/** A list, or an object without fields, stays in one cell as JSON. */
export function cellOf(value: ExactJson): Cell {
  if (value === null) return null;
  if (typeof value === "string") return `s${value}`;
  if (typeof value === "boolean") return `b${value}`;
  return value instanceof JsonNumber ? `n${value.text}` : `s${stringifyExact(value)}`;
}

export function cellText(cell: NonNullable<Cell>): string {
  return cell.slice(1);
}

function isInteger64(spelling: string): boolean {
  if (!/^(?:0|-?[1-9]\d{0,18})$/.test(spelling)) return false;
  return spelling.length < 19 || BigInt.asIntN(64, BigInt(spelling)) === BigInt(spelling);
}

/** A double drops the last zero of `1.50`, and SQLite the sign of `-0`. `8.0` is how doubles print, so it fits. */
function isDouble(spelling: string): boolean {
  if (/\.\d+0(?:[eE]|$)|^-0(?:\.0)?(?:[eE]|$)/.test(spelling)) return false;
  if (spelling.length <= 15 && !/[eE]/.test(spelling)) return true;
  return fitsDouble(spelling) && (/[.eE]/.test(spelling) || Number.isSafeInteger(Number(spelling)));
}

/** Narrows a column's type as its cells go by: a type stays possible only while every value fits it exactly. */
export class TypeFinder {
  private boolean = true;
  private integer = true;
  private double = true;
  hasValues = false;

  add(cell: Cell): void {
    if (cell === null) return;
    this.hasValues = true;
    this.boolean &&= cell[0] === "b";
    this.integer &&= cell[0] === "n" && isInteger64(cellText(cell));
    this.double &&= cell[0] === "n" && isDouble(cellText(cell));
  }

  get type(): ColumnType {
    if (!this.hasValues) return "text";
    if (this.boolean) return "boolean";
    if (this.integer) return "integer";
    return this.double ? "double" : "text";
  }
}
