import mysql, { type FieldPacket } from "mysql2";
import { bytesJson } from "../../formats/read/typed/values.ts";
import { compactJson } from "../../record/json-text.ts";
import { doubleJson } from "./rows.ts";
import type { Column } from "./statement.ts";

/** What the client gives for a value that is not null: long integers, decimals, dates and JSON are strings. */
export type Value = string | number | Buffer;
export type Encode = (value: Value) => string;

const { Types } = mysql;
const INTEGERS = [Types.TINY, Types.SHORT, Types.INT24, Types.LONG, Types.LONGLONG, Types.YEAR];
const DECIMALS = [Types.DECIMAL, Types.NEWDECIMAL];
const TIMESTAMPS = [Types.DATE, Types.NEWDATE, Types.DATETIME, Types.TIMESTAMP];
const TEXTS = [Types.VARCHAR, Types.VAR_STRING, Types.STRING];
const BINARY_CHARSET = 63;

/** The fewest digits that single precision reads back as this very value. */
function floatJson(value: Value): string {
  let digits = 1;
  while (digits < 9 && Math.fround(Number(Number(value).toPrecision(digits))) !== value) digits++;
  return doubleJson(Number(Number(value).toPrecision(digits)));
}

function bitsJson(value: Value): string {
  return Buffer.isBuffer(value) ? BigInt(`0x0${value.toString("hex")}`).toString() : String(value);
}

/** MariaDB keeps JSON as text, and lets through some that is not valid. That arrives as a string. */
function embeddedJson(value: Value): string {
  const text = value.toString();
  try {
    JSON.parse(text);
    return compactJson(text);
  } catch {
    return JSON.stringify(text);
  }
}

/** `declared` is the column in the user's own query: sorting through a temporary table can lose that it is JSON. */
export function encoderFor({ columnType = Types.NULL }: FieldPacket, declared: FieldPacket): Encode {
  if (declared.extendedFormat === "json" || columnType === Types.JSON) return embeddedJson;
  if (declared.columnType === Types.BIT) return bitsJson;
  if (INTEGERS.includes(columnType)) return String;
  if (columnType === Types.FLOAT) return floatJson;
  if (columnType === Types.DOUBLE) return (value) => doubleJson(Number(value));
  return (value) => (Buffer.isBuffer(value) ? bytesJson(value) : JSON.stringify(value));
}

/** The client would turn these into objects that leave some of the bytes out. */
export function needsRawBytes(typeName: string | undefined): boolean {
  return typeName === "GEOMETRY" || typeName === "VECTOR";
}

export function cursorHeldBy({ columnType = Types.NULL, characterSet }: FieldPacket): Column["holds"] {
  if ([...INTEGERS, ...DECIMALS].includes(columnType)) return "number";
  if (TIMESTAMPS.includes(columnType)) return "timestamp";
  return TEXTS.includes(columnType) && characterSet !== BINARY_CHARSET ? "text" : "other";
}
