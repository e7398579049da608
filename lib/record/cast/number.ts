import { CastError, type CastHints, memoised } from "./hints.ts";

const MOST_INTEGER_DIGITS = 1000;
const JSON_NUMBER = /^(-?)(\d+)(?:\.(\d+))?(?:[eE]([+-]?\d+))?$/;

/** Groups of three, or India's groups of two before the last three, all with one separator. */
const GROUPED = /^(?:[1-9]\d{0,2}([.,_])\d{3}(?:\1\d{3})*|[1-9]\d?(?:,\d{2})+,\d{3})$/;

const decimalMarkOf = memoised(
  (locale) =>
    new Intl.NumberFormat(locale, { numberingSystem: "latn" }).formatToParts(0.5).find(({ type }) => type === "decimal")
      ?.value ?? ".",
);

/** Takes off a leading sign, a trailing minus as SAP writes it, or an accountant's brackets. */
function splitSign(text: string): [sign: string, rest: string] {
  const negative = /^-\s*(.*)$|^(.*\d)-$|^\((.*)\)$/.exec(text);
  return negative ? ["-", negative[1] ?? negative[2] ?? negative[3] ?? ""] : ["", text.replace(/^\+/, "")];
}

function decimalMarkIn(digits: string): string | undefined {
  const marks = digits.match(/[.,]/g) ?? [];
  const last = marks.at(-1);
  if (marks.length === 1 && GROUPED.test(digits)) {
    const [whole, part] = digits.split(/[.,]/);
    throw new CastError(
      `could be ${whole}${part} or ${whole} and ${part} thousandths. Give a locale, such as "en-US" or "de-DE"`,
    );
  }
  return marks.filter((mark) => mark === last).length === 1 ? last : undefined;
}

/** A person's spelling of a number as a JSON number with the same digits. */
export function readNumber(text: string, { locale }: CastHints): string {
  const [sign, unsigned] = splitSign(text.replace("\u2212", "-"));
  const [, body = "", exponent = ""] = /^([\d.,'’ ]+)([eE][+-]?\d+)?$/.exec(unsigned) ?? [];
  const digits = body.replace(/['’ ]/g, "_");
  const mark = locale ? decimalMarkOf(locale) : exponent ? /[.,]/.exec(digits)?.[0] : decimalMarkIn(digits);
  const [whole = "", fraction = "", ...more] = mark ? digits.split(mark) : [digits];
  const isNumber =
    more.length === 0 && /\d/.test(digits) && /^\d*$/.test(fraction) && (/^\d*$/.test(whole) || GROUPED.test(whole));
  if (!isNumber) throw new CastError(locale ? `is not a number as ${locale} writes them` : "is not a number");
  const integer = whole.replace(/\D/g, "").replace(/^0+/, "") || "0";
  return `${sign}${integer}${fraction && `.${fraction}`}${exponent}`;
}

/** A JSON number as plain digits, if it is whole: `3.0` and `3e2` are, and `3.5` is not rounded. */
export function toInteger(spelling: string): string {
  const [, sign = "", whole = "", fraction = "", exponent = "0"] = JSON_NUMBER.exec(spelling) ?? [];
  const point = Math.max(whole.length + Number(exponent), 0);
  if (point > MOST_INTEGER_DIGITS) throw new CastError(`has more than ${MOST_INTEGER_DIGITS} digits`);
  const digits = (whole + fraction).padEnd(point, "0");
  if (/[1-9]/.test(digits.slice(point))) throw new CastError("is not a whole number. Cast it as decimal");
  const integer = digits.slice(0, point).replace(/^0+/, "");
  return integer ? sign + integer : "0";
}
