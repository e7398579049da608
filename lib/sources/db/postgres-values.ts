import { bytesJson } from "../../formats/read/typed/values.ts";
import { compactJson } from "../../record/json-text.ts";
import { doubleJson } from "./rows.ts";
import type { Column } from "./statement.ts";

/** From the server's text for a value to its JSON text. */
export type Encode = (text: string) => string;

/** A row of `pg_type`: a domain has a `base`, and an array an `element`. Each is 0 otherwise. */
export interface TypeInfo {
  oid: number;
  base: number;
  element: number;
  delimiter: string;
}

const BOOL = 16;
const BYTEA = 17;
const INT8 = 20;
const INT2 = 21;
const INT4 = 23;
const TEXT = 25;
const JSON_TYPE = 114;
const FLOAT4 = 700;
const FLOAT8 = 701;
const BPCHAR = 1042;
const VARCHAR = 1043;
const DATE = 1082;
const TIME = 1083;
const TIMESTAMP = 1114;
const TIMESTAMPTZ = 1184;
const NUMERIC = 1700;
const JSONB = 3802;

/** ROOTSYS writes a fraction of a second with three or six digits, where the server drops zeros at its end. */
function paddedFraction(text: string): string {
  const point = text.indexOf(".");
  if (point === -1) return text;
  let end = point + 1;
  while (text.charCodeAt(end) >= 0x30 && text.charCodeAt(end) <= 0x39) end++;
  return text.slice(0, end).padEnd(point + (end - point <= 4 ? 4 : 7), "0") + text.slice(end);
}

/** The session is in UTC, so the offset is `+00`. "infinity" has neither a time nor an offset. */
function instantJson(text: string): string {
  const space = text.indexOf(" ");
  if (space === -1) return `"${text}"`;
  const time = paddedFraction(text.slice(space + 1));
  return `"${text.slice(0, space)}T${time.endsWith("+00") ? `${time}:00` : time.replace("+00 ", "+00:00 ")}"`;
}

const asItIs: Encode = (text) => text;
const plainString: Encode = (text) => `"${text}"`;
const clockJson: Encode = (text) => `"${paddedFraction(text)}"`;

const ENCODERS: Record<number, Encode> = {
  [BOOL]: (text) => (text === "t" ? "true" : "false"),
  [BYTEA]: (text) => bytesJson(Buffer.from(text.slice(2), "hex")),
  [INT2]: asItIs,
  [INT4]: asItIs,
  [INT8]: asItIs,
  [FLOAT4]: (text) => doubleJson(Math.fround(Number(text))),
  [FLOAT8]: (text) => doubleJson(Number(text)),
  [NUMERIC]: plainString,
  [JSON_TYPE]: compactJson,
  [JSONB]: compactJson,
  [DATE]: plainString,
  [TIME]: clockJson,
  [TIMESTAMP]: clockJson,
  [TIMESTAMPTZ]: instantJson,
};

/** The index of the quote that closes the one at `start`. */
function closingQuote(text: string, start: number): number {
  let at = start + 1;
  while (at < text.length && text[at] !== '"') at += text[at] === "\\" ? 2 : 1;
  return at;
}

/** `{1,NULL}`, `{{"a b"},{c}}`, or `[0:1]={1,2}`, whose bounds JSON has no place for. */
function arrayJson(text: string, delimiter: string, encode: Encode): string {
  let json = "";
  for (let at = text.indexOf("{"); at < text.length; at++) {
    const character = text[at];
    if (character === "{") json += "[";
    else if (character === "}") json += "]";
    else if (character === delimiter) json += ",";
    else if (character === '"') {
      const end = closingQuote(text, at);
      json += encode(text.slice(at + 1, end).replace(/\\(.)/gs, "$1"));
      at = end;
    } else {
      const start = at;
      while (at + 1 < text.length && text[at + 1] !== delimiter && text[at + 1] !== "}") at++;
      const element = text.slice(start, at + 1);
      json += element === "NULL" ? "null" : encode(element);
    }
  }
  return json;
}

/** A type with no JSON counterpart, such as an enum, a range or an interval, is the server's own text. */
export function encoderFor(oid: number, types: ReadonlyMap<number, TypeInfo>): Encode {
  const { base, element } = types.get(oid) ?? {};
  if (base) return encoderFor(base, types);
  if (!element) return ENCODERS[oid] ?? ((text) => JSON.stringify(text));
  const encode = encoderFor(element, types);
  const delimiter = types.get(element)?.delimiter ?? ",";
  return (text) => arrayJson(text, delimiter, encode);
}

export function cursorHeldBy(oid: number): Column["holds"] {
  if ([INT2, INT4, INT8, FLOAT4, FLOAT8, NUMERIC].includes(oid)) return "number";
  if ([DATE, TIMESTAMP, TIMESTAMPTZ].includes(oid)) return "timestamp";
  return [TEXT, VARCHAR, BPCHAR].includes(oid) ? "text" : "other";
}
