import { parseExact } from "../../../record/exact-json.ts";

/** The digits of a second's fraction that a count of time has: 0, 3, 6 or 9. */
export type Precision = number;

const DAY_SECONDS = 86_400n;

function pad(value: number | bigint, length = 2): string {
  return String(value).padStart(length, "0");
}

/** The date that many days after 1970-01-01, in the Gregorian calendar. */
export function isoDate(days: number): string {
  // Counted in 400-year eras from a 1 March, so that a leap day is the last of its year.
  const era = Math.floor((days + 719_468) / 146_097);
  const dayOfEra = days + 719_468 - era * 146_097;
  const leapDays = Math.floor(dayOfEra / 1460) - Math.floor(dayOfEra / 36_524) + Math.floor(dayOfEra / 146_096);
  const yearOfEra = Math.floor((dayOfEra - leapDays) / 365);
  const dayOfYear = dayOfEra - (365 * yearOfEra + Math.floor(yearOfEra / 4) - Math.floor(yearOfEra / 100));
  const fromMarch = Math.floor((5 * dayOfYear + 2) / 153);
  const year = era * 400 + yearOfEra + (fromMarch >= 10 ? 1 : 0);
  const yearText = year >= 0 && year <= 9999 ? pad(year, 4) : (year < 0 ? "-" : "+") + pad(Math.abs(year), 6);
  return `${yearText}-${pad(((fromMarch + 2) % 12) + 1)}-${pad(dayOfYear - Math.floor((153 * fromMarch + 2) / 5) + 1)}`;
}

/** A time since midnight. The fraction has 3, 6 or 9 digits, as it needs, and is left out when it is zero. */
export function isoTime(count: bigint, precision: Precision): string {
  const unit = 10n ** BigInt(precision);
  const seconds = count / unit;
  const fraction = count % unit === 0n ? "" : `.${pad(count % unit, precision).replace(/(?:000)+$/, "")}`;
  return `${pad(seconds / 3600n)}:${pad((seconds / 60n) % 60n)}:${pad(seconds % 60n)}${fraction}`;
}

export function dateJson(days: number | bigint): string {
  return `"${isoDate(Number(days))}"`;
}

export function timeJson(count: number | bigint, precision: Precision): string {
  return `"${isoTime(BigInt(count), precision)}"`;
}

export function timestampJson(count: bigint, precision: Precision, isUtc: boolean): string {
  const day = DAY_SECONDS * 10n ** BigInt(precision);
  const time = ((count % day) + day) % day;
  return `"${isoDate(Number((count - time) / day))}T${isoTime(time, precision)}${isUtc ? "Z" : ""}"`;
}

const MAX_SCALE = 1000;

/** The decimal number with these digits, `scale` of them after the point. */
export function placeDigits(unscaled: bigint, scale: number): string {
  if (!(Math.abs(scale) <= MAX_SCALE)) throw new Error("a decimal's scale is out of range");
  if (scale <= 0) return String(unscaled * 10n ** BigInt(-scale));
  const digits = pad(unscaled < 0n ? -unscaled : unscaled, scale + 1);
  return `${unscaled < 0n ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

export function asBuffer(bytes: ArrayBufferView): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** A big-endian integer in two's complement. */
export function signedInteger(bytes: Uint8Array): bigint {
  return BigInt.asIntN(bytes.length * 8, BigInt(`0x0${asBuffer(bytes).toString("hex")}`));
}

/** JSON has no NaN or infinity, so those become strings. */
export function doubleJson(value: number): string {
  if (!Number.isFinite(value)) return `"${value}"`;
  return Object.is(value, -0) ? "-0.0" : String(value);
}

/** The shortest digits that give the same 32-bit float, so that 0.1 does not become 0.10000000149011612. */
export function floatJson(value: number): string {
  for (let digits = 1; digits < 10 && Number.isFinite(value) && value !== 0; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return String(short);
  }
  return doubleJson(value);
}

export function bytesJson(bytes: Uint8Array): string {
  return `"${asBuffer(bytes).toString("base64")}"`;
}

export function uuidJson(bytes: Uint8Array): string {
  return `"${asBuffer(bytes)
    .toString("hex")
    .replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-")}"`;
}

/** Text that a column's type says is JSON. Where it is not, it stays a string. */
export function embeddedJson(text: string): string {
  try {
    parseExact(text);
    return text;
  } catch {
    return JSON.stringify(text);
  }
}

/** An object from the JSON texts of its keys and values. A key of another type than string is quoted. */
export function mapJson(entries: [key: string, value: string][]): string {
  return `{${entries.map(([key, value]) => `${key.startsWith('"') ? key : JSON.stringify(key)}:${value}`).join(",")}}`;
}
