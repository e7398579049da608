import * as fc from "fast-check";
import { expect, test } from "vitest";
import { EPOCH_FORMATS, patternOf } from "../../lib/record/cast/date-format.ts";
import { CastError } from "../../lib/record/cast/hints.ts";
import { cast } from "../../lib/record/cast/index.ts";
import { JsonNumber, stringifyExact } from "../../lib/record/exact-json.ts";
import { numberText } from "../record/support.ts";

const DATE = String.raw`\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])`;
const RESULTS = {
  integer: /^-?(0|[1-9]\d*)$/,
  decimal: /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/,
  boolean: /^(true|false)$/,
  date: new RegExp(`^"${DATE}"$`),
  timestamp: new RegExp(String.raw`^"${DATE}T([01]\d|2[0-3]):[0-5]\d:([0-5]\d|60)(\.\d+)?(Z|[+-]\d\d:\d\d)?"$`),
};
const PIECES = [
  "0",
  "12",
  "31",
  "99",
  "2026",
  "000",
  "9".repeat(30),
  "Dec",
  "PM",
  "e",
  "E+9",
  "년",
  "１",
  "٣",
  ..."-+.,:/' ()TZ\0\ud800",
];
const SPELLINGS = [
  "2026-12-31T18:05:09.25+09:00",
  "31.12.2026 18:05",
  "12/31/26 6:05 PM",
  "31-Dec-2026",
  "1.204,00",
  "(12.5)",
  "1767225600",
  "yes",
];
const TOKENS = ["YYYY", "YY", "MM", "MMM", "DD", "HH", "hh", "mm", "ss", "SSS", "A", "Z", ..."-./: ([\\*$"];

const piece = fc.constantFrom(...PIECES);
const damaged = fc
  .tuple(fc.constantFrom(...SPELLINGS), fc.nat(28), fc.nat(2), piece)
  .map(([text, at, removed, added]) => text.slice(0, at) + added + text.slice(at + removed));
const value = fc.oneof(
  damaged,
  damaged,
  fc.string({ unit: piece }),
  numberText.map((text) => new JsonNumber(text)),
);
const anyFormat = fc.string({ unit: fc.constantFrom(...TOKENS), maxLength: 5 }).map((tail) => `DD.MM.YYYY${tail}`);
const hints = fc.record(
  {
    locale: fc.constantFrom("de-DE", "en-US", "fr-CH", "ko-KR", "ar-EG", "hi-IN"),
    format: fc.oneof(fc.constantFrom(...EPOCH_FORMATS, "MM/DD/YY hh:mm A"), anyFormat.filter(patternOf)),
  },
  { requiredKeys: [] },
);

test.each(Object.entries(RESULTS))("any value gives a well-formed %s, null or a reason", async (type, shape) => {
  let read = 0;
  const property = fc.property(value, hints, (input, given) => {
    let result = null;
    try {
      result = cast(input, type, given);
    } catch (error) {
      expect(error).toBeInstanceOf(CastError);
    }
    if (result === null) return;
    read++;
    expect(stringifyExact(result)).toMatch(shape);
  });
  await fc.assert(property, { seed: 8, numRuns: 3000 });
  expect(read).toBeGreaterThan(0);
});

test("a number with a huge exponent is refused, not written out", () => {
  for (const type of ["integer", "date", "timestamp"])
    expect(() => cast(new JsonNumber("1e999999999"), type, { format: "unix" })).toThrow(CastError);
});
