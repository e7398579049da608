/** A cursor in its source's own text, with its exact size: `units` / 10^`scale`, in seconds for a timestamp. */
export interface Cursor {
  text: string;
  kind: "number" | "timestamp";
  units: bigint;
  scale: number;
}

const NUMBER = /^([+-]?\d{1,400})(?:\.(\d{1,400}))?(?:e([+-]?\d{1,3}))?$/i;
const ISO_TIMESTAMP =
  /^(\d{4})[-/.](\d\d)[-/.](\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d{1,18}))?)?)? ?(Z|UTC|[+-]\d\d(?::?\d\d)?)?$/i;

/** As in feeds and HTTP headers: `Tue, 03 Jun 2025 11:05:30 +0900`. */
const MAIL_TIMESTAMP =
  /^(?:[A-Z]{3}, )?\d\d? [A-Z]{3} \d{4} \d\d:\d\d(?::\d\d)? (?:GMT|UTC?|Z|[ECMP][SD]T|[+-]\d{4})$/i;

function offsetSeconds(zone = ""): number {
  const [, sign, hours = 0, minutes = 0] = /([+-])(\d\d):?(\d\d)?/.exec(zone) ?? [];
  return (sign === "-" ? -60 : 60) * (Number(hours) * 60 + Number(minutes));
}

/** Whole seconds on the timestamp's own clock. `Date` serves only as a calendar: it sees no zone and no fraction. */
function clockSeconds([, year, month, day, hour = "00", minute = "00", second = "00"]: RegExpExecArray): number {
  return Date.parse(`${year}-${month}-${day}T${hour}:${minute}:00Z`) / 1000 + Number(second);
}

function timestamp(text: string, seconds: number, fraction = ""): Cursor | undefined {
  if (Number.isNaN(seconds)) return undefined;
  const units = BigInt(seconds) * 10n ** BigInt(fraction.length) + BigInt(fraction);
  return { text, kind: "timestamp", units, scale: fraction.length };
}

/** Undefined for text with no sure order. A timestamp without an offset is compared as if it were in UTC. */
export function parseCursor(text: string): Cursor | undefined {
  const iso = ISO_TIMESTAMP.exec(text);
  if (iso) return timestamp(text, clockSeconds(iso) - offsetSeconds(iso[8]), iso[7]);
  const [, whole, fraction = "", exponent = 0] = NUMBER.exec(text) ?? [];
  if (whole)
    return { text, kind: "number", units: BigInt(whole + fraction), scale: fraction.length - Number(exponent) };
  return MAIL_TIMESTAMP.test(text) ? timestamp(text, Date.parse(text) / 1000) : undefined;
}

function unitsAt({ units, scale }: Cursor, finerScale: number): bigint {
  return scale === finerScale ? units : units * 10n ** BigInt(finerScale - scale);
}

/** False when they are of different kinds, since neither is then before the other. */
export function isBefore(left: Cursor, right: Cursor): boolean {
  const scale = Math.max(left.scale, right.scale);
  return left.kind === right.kind && unitsAt(left, scale) < unitsAt(right, scale);
}

/** A timestamp for SQL, in UTC and rounded down to the microsecond: `2025-06-03 11:05:30.000000`. */
export function utcText({ units, scale }: Cursor, secondsEarlier = 0): string {
  const one = 10n ** BigInt(scale);
  const fraction = ((units % one) + one) % one;
  const clock = isoText(Number((units - fraction) / one) - secondsEarlier).slice(0, 19);
  return `${clock.replace("T", " ")}.${((fraction * 1_000_000n) / one).toString().padStart(6, "0")}`;
}

function isoText(seconds: number): string {
  const firstOfYearOne = -62_135_596_800;
  return new Date(Math.max(seconds, firstOfYearOne) * 1000).toISOString();
}

/** A number is taken for Unix time, in the unit that its size suggests. For a serial number that is merely a margin. */
function numberBefore(cursor: Cursor, seconds: number): string {
  const scale = Math.max(cursor.scale, 0);
  const one = 10n ** BigInt(scale);
  const units = unitsAt(cursor, scale);
  const perSecond = [10n ** 9n, 10n ** 6n, 1000n].find((rate) => units / one >= rate * 10n ** 8n) ?? 1n;
  const earlier = units - BigInt(seconds) * perSecond * one;
  const digits = (earlier < 0n ? -earlier : earlier).toString().padStart(scale + 1, "0");
  return (earlier < 0n ? "-" : "") + (scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`);
}

/** The cursor moved back by at least so long, spelled as it was: with the same separators, fraction and offset. */
export function moveBack(cursor: Cursor, milliseconds: number): string {
  const seconds = Math.ceil(milliseconds / 1000);
  if (seconds === 0) return cursor.text;
  if (cursor.kind === "number") return numberBefore(cursor, seconds);
  const iso = ISO_TIMESTAMP.exec(cursor.text);
  if (!iso) return new Date(isoText(Number(cursor.units) - seconds)).toUTCString();
  const fields = isoText(clockSeconds(iso) - seconds).split(/\D/);
  const spelled = iso.slice(1, 7).filter((field) => field !== undefined).length;
  let index = 0;
  return cursor.text.replace(/\d+/g, (digits) => (index < spelled ? (fields[index++] ?? digits) : digits));
}
