import { ANY_TIME, EPOCH_FORMATS, MONTH_NAME, patternOf } from "./date-format.ts";
import { CastError, type CastHints, memoised } from "./hints.ts";
import { type Moment, momentOf, type Written } from "./moment.ts";

const YEAR = String.raw`(?<year>\d{4})`;
const DAY = String.raw`(?<day>\d{1,2})(?:st|nd|rd|th)?`;
const WEEKDAY = String.raw`(?:\p{L}+\.?, )?`;

function withTime(date: string): RegExp {
  return new RegExp(`^${date}${ANY_TIME}$`, "iu");
}

/** Spellings that can be read only one way. */
const CLEAR = [
  withTime(String.raw`${YEAR}(?:[-/]|\. ?)(?<month>\d{1,2})(?:[-/]|\. ?)${DAY}\.?`),
  withTime(String.raw`${YEAR}[년年] ?(?<month>\d{1,2})[월月] ?${DAY}[일日]`),
  withTime(String.raw`(?<year>(?:19|20)\d{2})(?<month>0\d|1[0-2])(?<day>\d{2})`),
  withTime(String.raw`${WEEKDAY}${DAY}\.?[ -](?<month>${MONTH_NAME})[ -]${YEAR}`),
  withTime(`${WEEKDAY}(?<month>${MONTH_NAME}) ${DAY},? ${YEAR}`),
];
const YEAR_LAST = withTime(String.raw`(?<first>\d{1,2})(?:[-/]|\. ?)(?<next>\d{1,2})(?:[-/]|\. ?)${YEAR}`);

const putsDayFirst = memoised((locale) => {
  const types = new Intl.DateTimeFormat(locale).formatToParts(0).map(({ type }) => type);
  return types.indexOf("day") < types.indexOf("month");
});

function readYearLast(text: string, locale: string | undefined): Written {
  const groups = YEAR_LAST.exec(text)?.groups;
  if (!groups) throw new CastError('is not a date in a usual spelling. Give a format, such as "DD.MM.YY"');
  const { first, next } = groups;
  if (!locale && Number(first) <= 12 && Number(next) <= 12 && Number(first) !== Number(next)) {
    throw new CastError('could have the day or the month first. Give a format, such as "DD/MM/YYYY", or a locale');
  }
  const isDayFirst = locale ? putsDayFirst(locale) : Number(first) > 12;
  return { ...groups, day: isDayFirst ? first : next, month: isDayFirst ? next : first };
}

/** Only whole seconds go through `Date`. The digits after them are copied. */
function readEpoch(text: string, format: string): Moment {
  const [, whole, decimals = ""] = /^(\d{1,14})(?:\.(\d+))?$/.exec(text) ?? [];
  const shift = format === "unix_ms" ? 3 : 0;
  const padded = whole?.padStart(shift + 1, "0") ?? "";
  const seconds = padded.slice(0, padded.length - shift);
  if (!whole || seconds.length > 11) throw new CastError(`is not a time in the format ${format}`);
  const fraction = padded.slice(seconds.length) + decimals;
  const iso = new Date(Number(seconds) * 1000).toISOString();
  return { date: iso.slice(0, 10), time: `${iso.slice(11, 19)}${fraction && `.${fraction}`}Z` };
}

/** A person's spelling of a date, with or without a time. */
export function readMoment(text: string, { format, locale }: CastHints): Moment {
  if (format && EPOCH_FORMATS.includes(format)) return readEpoch(text, format);
  if (format) {
    const groups = patternOf(format)?.exec(text)?.groups;
    if (!groups) throw new CastError(`does not have the format ${format}`);
    return momentOf(groups, locale);
  }
  const clear = CLEAR.values()
    .map((pattern) => pattern.exec(text)?.groups)
    .find(Boolean);
  return momentOf(clear ?? readYearLast(text, locale), locale);
}
