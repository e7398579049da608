import { hash } from "node:crypto";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { canonicalJson } from "../../lib/record/canonical.ts";
import { compareDecimals, toDecimal } from "../../lib/record/decimal.ts";
import { parseExact, stringifyExact } from "../../lib/record/exact-json.ts";
import { binaryPayload, textPayload } from "../../lib/record/payload.ts";
import { joinIdParts } from "../../lib/record/record-id.ts";
import { check, jsonText, numberText, places, SEEDED } from "./support.ts";

const canonical = (text) => canonicalJson(parseExact(text));
const TWO_PARTS = { record_id_paths: ["/a", "/b"] };

test.each([
  ["1.50", "1.5"],
  ["1e3", "1000.0"],
  ["1000", "1000"],
  ["-0", "-0.0"],
  ["-0.0", "-0.0"],
  ["1e-5", "0.00001"],
  ["0.000001", "1e-6"],
  ["1e15", "1000000000000000.0"],
  ["1e16", "1e+16"],
  ["1.5E20", "1.5e+20"],
  ["100000000000000000000", "1e+20"],
  ["18446744073709551615", "18446744073709551615"],
  ["-9223372036854775808", "-9223372036854775808"],
  ["18446744073709551617", "18446744073709551617"],
  ["0.1000000000000000055", "0.1000000000000000055"],
  ["1e400", "1e400"],
  ["1e-400", "1e-400"],
  ['{"2":1, "10":2, "b":0, "b":3}', '{"10":2,"2":1,"b":3}'],
  ['{"😀":1,"\\uffff":2}', '{"\uffff":2,"😀":1}'],
  ['"\\/\\u00e9\\u001F\\u007f\\u0008"', '"/é\\u001f\x7f\\b"'],
])("the canonical form of %s is %s", (text, expected) => {
  expect(canonical(text)).toBe(expected);
});

test("the canonical form ignores key order and white space, and is its own canonical form", async () => {
  function reversed(value) {
    if (value instanceof Map) return new Map([...value].reverse().map(([key, member]) => [key, reversed(member)]));
    return Array.isArray(value) ? value.map(reversed) : value;
  }
  await fc.assert(
    fc.property(jsonText, (text) => {
      expect(canonical(stringifyExact(reversed(parseExact(text)), " "))).toBe(canonical(text));
      expect(canonical(canonical(text))).toBe(canonical(text));
    }),
    SEEDED,
  );
});

test("the canonical form never changes a number's value", async () => {
  await fc.assert(
    fc.property(numberText, (text) => compareDecimals(toDecimal(canonical(text)), toDecimal(text)) === 0),
    { ...SEEDED, numRuns: 3000 },
  );
});

test("different parts never give one id", async () => {
  const part = fc.string({ unit: fc.constantFrom("p", "|", "\\"), minLength: 1, maxLength: 3 });
  for (const length of [2, 3]) {
    const lists = await fc.sample(fc.array(part, { minLength: length, maxLength: length }), {
      ...SEEDED,
      numRuns: 20_000,
    });
    expect(new Set(lists.map(joinIdParts)).size).toBe(new Set(lists.map((list) => JSON.stringify(list))).size);
  }
});

test("a number in an id is its canonical form, however it is spelled", async () => {
  await fc.assert(
    fc.asyncProperty(numberText, async (text) => {
      expect((await check({ record_id_paths: ["/n"] }, `{"n" : ${text}}`)).recordId).toBe(canonical(text));
    }),
    SEEDED,
  );
});

test.each([
  ['{"b":7,"a":" x "}', " x |7"],
  ['{"a":"c:\\\\d","b":false}', "c:\\d|false"],
  ['{"a":"p|q","b":"r\\\\"}', "p\\|q|r\\\\"],
  ['{"a":{"y":1.50,"x":[]},"b":9007199254740993}', '{"x":[],"y":1.5}|9007199254740993'],
  ['{"\\u0061":7.0,"b":0}', "7.0|0"],
])("the id of %s is %s", async (text, id) => {
  expect(await check(TWO_PARTS, text)).toMatchObject({ recordId: id, warnings: [], payload: { text } });
});

test.each(['{"a":"x"}', '{"a":"x","b":null}', '{"a":"x","b":""}'])("%s has only part of an id", async (text) => {
  const fallback = await check(TWO_PARTS, text);
  expect(fallback.recordId).toBe(hash("sha256", text));
  expect(places(fallback.warnings)).toEqual(["MISSING_RECORD_ID_PATH /b"]);
  const strict = await check({ ...TWO_PARTS, record_id_policy: "strict" }, text);
  expect(places(strict.errors)).toEqual(["RECORD_ID_STRICT_PATHS_UNRESOLVED /record_id_paths"]);
});

test("a record with no id paths is known by the hash of its content alone", async () => {
  const bytes = Buffer.from([0, 255]);
  expect((await check({}, '{"b": 1e3, "a": 1}')).recordId).toBe(hash("sha256", '{"a":1,"b":1000.0}'));
  expect((await check({}, { payload: textPayload(" é ") })).recordId).toBe(hash("sha256", " é "));
  expect((await check({}, { payload: binaryPayload(bytes) })).recordId).toBe(hash("sha256", bytes));
});

test("an id may have 1,024 bytes, but no more, no NUL and no half of a surrogate pair", async () => {
  const outcomeOf = (id) => check({ record_id_paths: ["/id"] }, JSON.stringify({ id }));
  expect((await outcomeOf("é".repeat(512))).status).toBe("accepted");
  for (const id of [`${"é".repeat(512)}x`, "a\0", "\ud83d"]) {
    expect(await outcomeOf(id)).toMatchObject({ recordId: undefined, errors: [{ code: "RECORD_ID_INVALID" }] });
  }
});
