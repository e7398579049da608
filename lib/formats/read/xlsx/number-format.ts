import { isoDate, isoTime, placeDigits } from "../typed/values.ts";

/** Turns the number that a cell stores into the text that was typed. */
export type NumberFormat = (stored: string) => string;

const DAY_MS = 86_400_000;
/** Days from each date system's day 0 to 1970-01-01. */
const DAYS_FROM_1900 = 25_569;
const DAYS_FROM_1904 = 24_107;
const LAST_DAY = 2_958_465;

/** The formats that have a number and no code in the file, those of East Asian and Thai editions too. */
const BUILT_IN: [code: string, ids: number[]][] = [
  ["ymd", [14, 15, 16, 17, 27, 28, 29, 30, 31, 34, 35, 36, 50, 51, 52, 53, 54, 55, 56, 57, 58, 71, 72, 73, 74, 81]],
  ["h:m", [18, 19, 20, 21, 32, 33, 45, 47, 75, 76, 78, 80]],
  ["ymd h:m", [22, 77]],
  ["[h]:m", [46, 79]],
];

/** A spreadsheet stores 1.1 as 1.1000000000000001. The shortest spelling of the same double is what was typed. */
export function typedNumber(stored: string): string {
  if (/^-?\d+$/.test(stored)) return stored;
  const digits = stored.replace(/e.*|[-.]/gi, "").replace(/^0+/, "");
  if (digits.length > 17 || !Number.isFinite(Number(stored)) || stored.trim() === "") return stored;
  const [mantissa = "", exponent] = String(Number(stored)).split("e");
  if (exponent === undefined || Math.abs(Number(exponent)) > 30) return String(Number(stored));
  const [whole = "", fraction = ""] = mantissa.split(".");
  return placeDigits(BigInt(whole + fraction), fraction.length - Number(exponent));
}

function clock(milliseconds: number): string {
  return isoTime(BigInt(milliseconds), 3);
}

function dateFormat(letters: string, isFrom1904: boolean): NumberFormat {
  const showsTime = /[hs]/.test(letters);
  const showsDate = /[yd]/.test(letters) || !showsTime;
  return (stored) => {
    const total = Math.round(Number(stored) * DAY_MS);
    const day = Math.floor(total / DAY_MS);
    if (!(day >= 0 && day <= LAST_DAY)) return typedNumber(stored);
    const time = total % DAY_MS;
    if (day === 0 && (!showsDate || (!isFrom1904 && time > 0))) return clock(time);
    // The 1900 system counts a 29 February that 1900 did not have.
    const date = isoDate(isFrom1904 ? day - DAYS_FROM_1904 : day - DAYS_FROM_1900 + (day < 61 ? 1 : 0));
    return showsTime || time > 0 ? `${date}T${clock(time)}` : date;
  };
}

function durationFormat(stored: string): string {
  const total = Math.round(Number(stored) * DAY_MS);
  return Number.isSafeInteger(total) ? (total < 0 ? "-" : "") + clock(Math.abs(total)) : typedNumber(stored);
}

/** A format such as `00000` or `000-0000`, which is how postal codes and part numbers keep their zeros. */
function paddedFormat(pattern: string): NumberFormat {
  const places = pattern.replace(/\D/g, "").length;
  return (stored) => {
    const number = typedNumber(stored);
    if (!/^\d+$/.test(number)) return number;
    const digits = Array.from(number.padStart(places, "0"));
    const surplus = digits.splice(0, digits.length - places).join("");
    return surplus + pattern.replace(/0/g, () => digits.shift() ?? "");
  };
}

export function numberFormat(id: number, custom: string | undefined, isFrom1904: boolean): NumberFormat {
  const code = (custom ?? BUILT_IN.find(([, ids]) => ids.includes(id))?.[0] ?? "").toLowerCase();
  const [pattern = ""] = code.replace(/["\\]|\[[^\]]*\]/g, "").split(";");
  if (/^0[0 -]*0$/.test(pattern)) return paddedFormat(pattern);
  const unquoted = code.replace(/"[^"]*"|[\\_*]./g, "");
  if (/\[(?:h+|m+|s+)\]/.test(unquoted)) return durationFormat;
  const letters = unquoted.replace(/\[[^\]]*\]|general|standard/g, "");
  return /[ymdhs]/.test(letters) && !/[#?]|0[^0]*[ymdhs]/.test(letters) ? dateFormat(letters, isFrom1904) : typedNumber;
}
