import { expect, test } from "vitest";
import { CastError } from "../../lib/record/cast/hints.ts";
import { cast } from "../../lib/record/cast/index.ts";
import { JsonNumber, stringifyExact } from "../../lib/record/exact-json.ts";

const number = (text) => new JsonNumber(text);
const de = { locale: "de-DE" };
const us = { locale: "en-US" };

test.each([
  ["12,50", "12.50"],
  ["12.50", "12.50"],
  ["1.204,00", "1204.00"],
  ["1,204.00", "1204.00"],
  ["1.234.567", "1234567"],
  ["1\u202f234,5", "1234.5"],
  ["1 234,567", "1234.567"],
  ["1'234.50", "1234.50"],
  ["12,34,567.8", "1234567.8"],
  ["0,125", "0.125"],
  ["1234.567", "1234.567"],
  [" +007 ", "7"],
  [".5", "0.5"],
  ["5.", "5"],
  ["\u22123,5", "-3.5"],
  ["12,5-", "-12.5"],
  ["(1,200.00)", "-1200.00"],
  ["1,234E+05", "1.234E+05"],
  ["１２３", "123"],
  ["123456789012345678901234567890,10", "123456789012345678901234567890.10"],
  [number("1.234"), "1.234"],
  [number("19.90"), "19.90", de],
  ["1.234", "1234", de],
  ["1,234", "1.234", de],
  ["1,234", "1234", us],
  ["  ", "null"],
  [null, "null"],
])("decimal %j is %s", (value, want, hints) => {
  expect(stringifyExact(cast(value, "decimal", hints))).toBe(want);
});

test.each([
  ["9007199254740993", "9007199254740993"],
  ["1.000.000", "1000000"],
  ["3,00", "3"],
  ["-0", "0"],
  [number("1.5e3"), "1500"],
  [number("100e-2"), "1"],
])("integer %j is %s", (value, want) => {
  expect(stringifyExact(cast(value, "integer"))).toBe(want);
});

test.each([
  ["2026-12-31", "2026-12-31"],
  ["31.12.2026", "2026-12-31"],
  ["12/31/2026", "2026-12-31"],
  ["3/3/2026", "2026-03-03"],
  ["2026/1/2", "2026-01-02"],
  ["2026. 1. 2.", "2026-01-02"],
  ["2026년 1월 2일", "2026-01-02"],
  [number("20260102"), "2026-01-02"],
  ["2-Jan-2026", "2026-01-02"],
  ["January 2nd, 2026", "2026-01-02"],
  ["2. März 2026", "2026-03-02", de],
  ["29.02.2028", "2028-02-29"],
  ["2026-12-31T23:30:00-05:00", "2026-12-31"],
  ["01/02/2026", "2026-02-01", { locale: "en-GB" }],
  ["01/02/2026", "2026-01-02", us],
  ["1.2.26", "2026-02-01", { format: "DD.MM.YY" }],
  ["01022026", "2026-01-02", { format: "MMDDYYYY" }],
])("date %j is %s", (value, want, hints) => {
  expect(cast(value, "date", hints)).toBe(want);
});

test.each([
  ["2031-07-04T09:15:27.1234567+05:45", "2031-07-04T09:15:27.1234567+05:45"],
  ["2031-03-30 02:30", "2031-03-30T02:30:00"],
  ["2031-03-30 02:30:00+02", "2031-03-30T02:30:00+02:00"],
  ["31.12.2026", "2026-12-31T00:00:00"],
  ["12/31/2026, 12:05:09 AM", "2026-12-31T00:05:09"],
  ["12/31/2026 1:05\u202fPM", "2026-12-31T13:05:00"],
  ["Thu, 31 Dec 2026 18:00:00 GMT", "2026-12-31T18:00:00Z"],
  ["2026-12-31 18:00 -0330", "2026-12-31T18:00:00-03:30"],
  ["01.02.2026 18:00", "2026-02-01T18:00:00", { format: "DD.MM.YYYY" }],
  ["20260201180559", "2026-02-01T18:05:59", { format: "YYYYMMDDHHmmss" }],
  [number("1798761600.000001"), "2027-01-01T00:00:00.000001Z", { format: "unix" }],
  ["1798761600123", "2027-01-01T00:00:00.123Z", { format: "unix_ms" }],
])("timestamp %j is %s", (value, want, hints) => {
  expect(cast(value, "timestamp", hints)).toBe(want);
});

test("booleans and strings", () => {
  expect(["Yes", "WAHR", number("1"), true, " n ", "0", false].map((value) => cast(value, "boolean"))).toEqual([
    true,
    true,
    true,
    true,
    false,
    false,
    false,
  ]);
  expect([number("1.50"), true, " a ", [number("1")]].map((value) => cast(value, "string"))).toEqual([
    "1.50",
    "true",
    " a ",
    "[1]",
  ]);
});

test.each([
  ["1,234", "decimal", /could be 1234 or/],
  ["1.000", "integer", /Give a locale/],
  ["12.5", "decimal", /as de-DE writes/, de],
  ["1,23,4", "decimal", /not a number/],
  ["1.2.3", "decimal", /not a number/],
  ["12 kg", "decimal", /not a number/],
  ["12 5", "decimal", /not a number/],
  ["-", "decimal", /not a number/],
  ["3,5", "integer", /not a whole number/],
  [number("5e-3"), "integer", /not a whole number/],
  [number("1e999999999"), "integer", /more than 1000 digits/],
  ["maybe", "boolean", /neither/],
  ["01/02/2026", "date", /day or the month first/],
  ["01.02.2026", "date", /day or the month first/],
  ["31.12.26", "date", /Give a format/],
  ["31/12/2026", "date", /not a day/, us],
  ["29.02.2100", "date", /not a day/],
  ["0000-00-00", "date", /not a day/],
  [number("46387"), "date", /Give a format/],
  ["2026-12-31", "date", /does not have the format/, { format: "DD.MM.YYYY" }],
  ["2026-12-31 24:30", "timestamp", /time of day/],
  ["1798761600123", "timestamp", /format unix/, { format: "unix" }],
])("%j is refused as %s", (value, type, reason, hints) => {
  expect(() => cast(value, type, hints)).toThrow(reason);
  expect(() => cast(value, type, hints)).toThrow(CastError);
});
