import type { Alterations } from "./alterations.ts";
import { cellText } from "./cell.ts";
import type { Column, Row } from "./columns.ts";

export type TypedValue = null | boolean | bigint | number | string;

/** A cell as its column's type, for the formats that have types. */
export function typedValue(row: Row, { name, slot, type }: Column, alterations: Alterations): TypedValue {
  const cell = row[slot];
  if (!cell) return null;
  const text = cellText(cell);
  if (type === "text") return alterations.escape(text, name);
  if (type === "boolean") return text === "true";
  return type === "integer" ? BigInt(text) : Number(text);
}
