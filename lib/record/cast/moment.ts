import { CastError, memoised } from "./hints.ts";

/** The parts of a date and time as they were written. */
export type Written = Partial<
  Record<"year" | "month" | "day" | "hour" | "minute" | "second" | "fraction" | "half" | "zone", string>
>;

export interface Moment {
  date: string;
  /** With its zone if it had one. No zone is ever added or converted. */
  time: string;
}

export const ZONE = String.raw`Z|UTC|GMT|(?:UTC|GMT)?[+-]\d{1,2}(?::?\d{2})?`;

function foldName(name: string): string {
  return name.toLowerCase().replace(/\.$/, "");
}

const monthsOf = memoised((locale) => {
  const months = new Map([["sept", 9]]);
  for (const language of ["en", locale]) {
    for (const options of [
      { month: "long" },
      { month: "short" },
      { month: "long", day: "numeric" },
      { month: "short", day: "numeric" },
    ] as const) {
      const format = new Intl.DateTimeFormat(language, { ...options, calendar: "gregory", timeZone: "UTC" });
      for (let month = 1; month <= 12; month++) {
        const name = format.formatToParts(Date.UTC(2001, month - 1)).find(({ type }) => type === "month");
        months.set(foldName(name?.value ?? ""), month);
      }
    }
  }
  return months;
});

function two(number: number): string {
  return String(number).padStart(2, "0");
}

function daysIn(year: number, month: number): number {
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return [31, isLeap ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1] ?? 0;
}

function dateOf({ year: yearText = "", month: monthText = "", day: dayText = "" }: Written, locale: string): string {
  // Two digits come only from a format that asks for them, and are read as POSIX reads them.
  const year = yearText.length === 2 ? Number(yearText) + (Number(yearText) < 69 ? 2000 : 1900) : Number(yearText);
  const month = /^\d+$/.test(monthText) ? Number(monthText) : monthsOf(locale).get(foldName(monthText));
  if (month === undefined) throw new CastError("has a month whose name is not known. Give its locale");
  const day = Number(dayText);
  if (day < 1 || day > daysIn(year, month)) throw new CastError("is not a day in the calendar");
  return `${String(year).padStart(4, "0")}-${two(month)}-${two(day)}`;
}

function zoneOf(zone: string | undefined): string {
  if (zone === undefined) return "";
  const [, sign, hours = "", minutes = "00"] = /([+-])(\d{1,2}?):?(\d{2})?$/.exec(zone) ?? [];
  if (Number(hours) > 23 || Number(minutes) > 59) throw new CastError("has a zone that does not exist");
  return sign ? `${sign}${two(Number(hours))}:${minutes}` : "Z";
}

function timeOf({ hour = "0", minute = "0", second = "0", fraction, half, zone }: Written): string {
  const isOnClock = half ? Number(hour) >= 1 && Number(hour) <= 12 : Number(hour) <= 23;
  if (!isOnClock || Number(minute) > 59 || Number(second) > 60) throw new CastError("is not a time of day");
  const hours = half ? (Number(hour) % 12) + (/^p/i.test(half) ? 12 : 0) : Number(hour);
  return `${two(hours)}:${two(Number(minute))}:${two(Number(second))}${fraction ? `.${fraction}` : ""}${zoneOf(zone)}`;
}

export function momentOf(written: Written, locale = "en"): Moment {
  return { date: dateOf(written, locale), time: timeOf(written) };
}
