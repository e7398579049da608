import { compareDecimals, toDecimal } from "./decimal.ts";
import { type ExactJson, JsonNumber, parseExact } from "./exact-json.ts";
import { isPlainlySpelled, MemberReader } from "./member-reader.ts";

const SMALLEST_INTEGER = -(2n ** 63n);
const LARGEST_INTEGER = 2n ** 64n - 1n;

/** A double as ROOTSYS prints it: `8.0`, `0.00001`, `1e-6`, `1e+16`. */
export function formatDouble(value: number): string {
  if (value === 0) return Object.is(value, -0) ? "-0.0" : "0.0";
  const size = Math.abs(value);
  if (size < 1e-5 || size >= 1e16) return value.toExponential();
  return Number.isInteger(value) ? `${value}.0` : String(value);
}

/** Whether a double holds this JSON number with no digit lost. */
export function fitsDouble(spelling: string): boolean {
  const value = Number(spelling);
  return Number.isFinite(value) && compareDecimals(toDecimal(String(value)), toDecimal(spelling)) === 0;
}

function isExactInteger(spelling: string): boolean {
  if (spelling === "-0" || !/^-?\d{1,20}$/.test(spelling)) return false;
  return spelling.length < 19 || (BigInt(spelling) >= SMALLEST_INTEGER && BigInt(spelling) <= LARGEST_INTEGER);
}

function canonicalNumber(spelling: string): string {
  if (isExactInteger(spelling)) return spelling;
  const printed = formatDouble(Number(spelling));
  return printed === spelling || fitsDouble(spelling) ? printed : spelling;
}

/** UTF-16 order puts U+10000 and above before U+E000; UTF-8 order does not. */
function byCodePoint(left: string, right: string): number {
  for (let at = 0; at < left.length && at < right.length; at++) {
    const difference = (left.codePointAt(at) ?? 0) - (right.codePointAt(at) ?? 0);
    if (difference !== 0) return difference;
  }
  return left.length - right.length;
}

/** One text for all spellings of a value, the same as ROOTSYS's. It serves ids and comparisons, never payloads. */
export function canonicalJson(value: ExactJson, spell: (number: string) => string = canonicalNumber): string {
  if (value === null || typeof value !== "object") return JSON.stringify(value);
  if (value instanceof JsonNumber) return spell(value.text);
  if (Array.isArray(value)) return `[${value.map((item) => canonicalJson(item, spell)).join(",")}]`;
  const keys = [...value.keys()].sort(byCodePoint);
  return `{${keys.map((key) => `${JSON.stringify(key)}:${canonicalJson(value.get(key) ?? null, spell)}`).join(",")}}`;
}

/** For each member in canonical order: its place in the text, and what is written before its value. */
function sortedMembers(keys: string[]): { place: number; head: string }[] {
  return keys
    .toSorted(byCodePoint)
    .map((key, rank) => ({ place: keys.indexOf(key), head: `${rank > 0 ? "," : ""}${JSON.stringify(key)}:` }));
}

const recentObjects = new MemberReader(sortedMembers);

function canonicalMember(value: string): string {
  if (!isPlainlySpelled(value)) return canonicalJson(parseExact(value));
  return '"tfn'.includes(value.charAt(0)) ? value : canonicalNumber(value);
}

/** The canonical form of valid JSON text. It is quickest for objects laid out like the ones before. */
export function canonicalText(text: string): string {
  const members = recentObjects.read(text);
  if (!members) return canonicalJson(parseExact(text));
  let canonical = "{";
  for (const { place, head } of members.layout) canonical += head + canonicalMember(members.values[place] ?? "");
  return `${canonical}}`;
}
