import type { FieldType } from "../../record/profile.ts";
import { type Field, MOST_LEVELS } from "./field.ts";

const STRING = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"`;
const SCALARS = { string: STRING, number: String.raw`[-\d][\d.eE+-]*`, boolean: "true|false", null: "null" };
const LEVELS_IN_MAP = 4;
const LONGEST_PATTERN = 128 * 1024;

function anyContent(levels: number): string {
  const nested = levels > 0 ? String.raw`|[{[]${anyContent(levels - 1)}[}\]]` : "";
  return String.raw`(?:[^"{}[\]]|${STRING}${nested})*`;
}

/** Each entry must end at a comma or the bracket, so that a failed match has no other way to try. */
function listOf(open: string, entry: string | undefined, close: string): string {
  return entry ? `${open} *(?:(?:${entry}) *(?:, *|(?=${close})))*${close}` : `${open} *${close}`;
}

function patternOfType(field: Field, type: FieldType, level: number): string {
  if (type !== "array" && type !== "object") return SCALARS[type];
  const [open, close] = type === "array" ? [String.raw`\[`, String.raw`\]`] : [String.raw`\{`, String.raw`\}`];
  if (level === MOST_LEVELS || (type === "object" && field.isMap)) return open + anyContent(LEVELS_IN_MAP) + close;
  if (type === "array") return listOf(open, field.items && patternOf(field.items, level + 1), close);
  const members = Array.from(
    field.members,
    ([key, member]) => `${RegExp.escape(JSON.stringify(key))} *: *${patternOf(member, level + 1)}`,
  );
  const inAnyOrder = listOf(open, members.join("|"), close);
  // Trying each key in turn is slow for a wide record, and most hold all their keys in one order.
  return level === 0 ? `${open}${members.join(", ?")}${close}|${inAnyOrder}` : inAnyOrder;
}

function patternOf(field: Field, level: number): string {
  return `(?:${field.types.map((type) => patternOfType(field, type, level)).join("|")})`;
}

/**
 * Matches the valid JSON texts that hold no field or type beyond these, in any order. That is far cheaper than a parse.
 * Undefined when it would be too large to compile.
 */
export function knownFieldsPattern(root: Field): RegExp | undefined {
  const source = `^${patternOf(root, 0)}$`;
  return source.length > LONGEST_PATTERN ? undefined : new RegExp(source, "s");
}
