import { memoised } from "./hints.ts";
import { ZONE } from "./moment.ts";

export const MONTH_NAME = String.raw`\p{L}{3,}\.?`;
const HALF = String.raw`(?<half>[ap]\.?m\.?)`;

/** A time of day in any usual spelling, which may follow any date. */
export const ANY_TIME = String.raw`(?:(?:T|,? +)(?<hour>\d{1,2}):(?<minute>\d{2})(?::(?<second>\d{2})(?:[.,](?<fraction>\d+))?)?(?: ?${HALF})?(?: ?(?<zone>${ZONE}))?)?`;

const TOKENS: Record<string, string> = {
  YYYY: String.raw`(?<year>\d{4})`,
  YY: String.raw`(?<year>\d{2})`,
  MMMM: `(?<month>${MONTH_NAME})`,
  MMM: `(?<month>${MONTH_NAME})`,
  SSS: String.raw`(?<fraction>\d+)`,
  A: HALF,
  Z: `(?<zone>${ZONE})`,
};
const NUMBER_TOKENS: Record<string, string> = { M: "month", D: "day", H: "hour", h: "hour", m: "minute", s: "second" };
const TOKEN = /YYYY|YY|M{1,4}|DD?|HH?|hh?|mm?|ss?|SSS|A|Z|./gsu;

export const EPOCH_FORMATS = ["unix", "unix_ms"];

/** The pattern for a format such as `DD.MM.YYYY HH:mm`. Undefined unless it has a year, a month and a day, once each. */
export const patternOf = memoised((format): RegExp | undefined => {
  const tokens = format.match(TOKEN) ?? [];
  // Only a separator shows where a number of one digit ends.
  const digits = /Y[MD]|M[YD]|D[YM]|[Hh]m|ms/.test(format) ? "{2}" : "{1,2}";
  const source = tokens
    .map((token) => {
      const part = NUMBER_TOKENS[token.charAt(0)];
      return TOKENS[token] ?? (part ? String.raw`(?<${part}>\d${digits})` : RegExp.escape(token));
    })
    .join("");
  const names = Array.from(source.matchAll(/\(\?<(\w+)>/g), ([, name]) => name);
  if (new Set(names).size !== names.length || !["year", "month", "day"].every((name) => names.includes(name)))
    return undefined;
  return new RegExp(`^${source}${names.length === 3 ? ANY_TIME : ""}$`, "iu");
});
