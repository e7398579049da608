import * as fc from "fast-check";
import { expect, test } from "vitest";
import { JsonSyntaxError, parseExact, stringifyExact, whyNotJson } from "../../lib/record/exact-json.ts";
import { compactJson, isNestedTooDeep, memberText } from "../../lib/record/json-text.ts";
import { exactAt, formatPointer, isPointer, matchColumn, parsePointer, plainAt } from "../../lib/record/pointer.ts";
import { anyText, damaged, jsonText, SEEDED } from "./support.ts";

test("key order and the spelling of numbers survive a round trip, indented or not", async () => {
  await fc.assert(
    fc.property(jsonText, (text) => {
      expect(stringifyExact(parseExact(text))).toBe(text);
      expect(compactJson(stringifyExact(parseExact(text), "\t"))).toBe(text);
    }),
    SEEDED,
  );
});

test("damaged text is valid just when JSON.parse says so, and means the same", async () => {
  await fc.assert(
    fc.property(damaged(jsonText), (text) => {
      let expected: unknown;
      try {
        expected = JSON.parse(text);
      } catch {
        return void expect(() => parseExact(text)).toThrow(JsonSyntaxError);
      }
      expect(JSON.parse(stringifyExact(parseExact(text)))).toEqual(expected);
    }),
    { ...SEEDED, numRuns: 3000 },
  );
});

test("a member's text is found as written, among any neighbours", async () => {
  await fc.assert(
    fc.property(jsonText, jsonText, (wanted, other) => {
      expect(memberText(` { "a":${other}, "d\\u0061ta" : ${wanted} ,"z":{"data":${other}}}`, "data")).toBe(wanted);
      expect(memberText(`{"data":${other},"data":${wanted}}`, "data")).toBe(wanted);
    }),
    SEEDED,
  );
});

test("128 levels are allowed, and brackets in strings are no levels", () => {
  const nested = (depth) => "[".repeat(depth) + "]".repeat(depth);
  expect([nested(128), nested(129), `"${nested(200)}"`].map(isNestedTooDeep)).toEqual([false, true, false]);
  expect(() => parseExact(nested(1_000_000))).toThrow("nested deeper than 128");
});

test("a syntax error gives the place and none of the text", () => {
  expect(whyNotJson('{"pin":hunter2}')).toBe("expected a value at character 8");
});

test("any keys can be written as a pointer and found again", async () => {
  await fc.assert(
    fc.property(fc.array(fc.oneof(anyText, fc.constant("__proto__")), { minLength: 1, maxLength: 4 }), (keys) => {
      const text = keys.reduceRight((inner, key) => `{${JSON.stringify(key)}:${inner}}`, "true");
      const steps = parsePointer(formatPointer(keys));
      expect(steps).toEqual(keys);
      expect([exactAt(parseExact(text), steps), plainAt(JSON.parse(text), steps)]).toEqual([true, true]);
    }),
    SEEDED,
  );
});

test("any pointer finds the same in the exact and the plain form", async () => {
  const pointer = fc.array(fc.oneof(anyText, fc.constantFrom("0", "1", "length")), { maxLength: 3 }).map(formatPointer);
  await fc.assert(
    fc.property(jsonText, damaged(pointer), (text, path) => {
      const exact = exactAt(parseExact(text), parsePointer(path));
      const found = exact === undefined ? undefined : JSON.parse(stringifyExact(exact));
      expect(plainAt(JSON.parse(text), parsePointer(path))).toEqual(found);
    }),
    SEEDED,
  );
});

test.each(["/list/-", "/list/01", "/list/length", "/list/2", "/text/0", "/constructor"])("%s finds nothing", (path) => {
  expect(plainAt({ list: [1, 2], text: "ab" }, parsePointer(path))).toBeUndefined();
});

test("a pointer starts with a slash, has no outer space and escapes its tildes", () => {
  expect(["", "id", " /id", "/id ", "/a~", "/a~2"].filter(isPointer)).toEqual([]);
  expect(["/", "/a b", "/~01"].every(isPointer)).toBe(true);
  expect(parsePointer("/~01")).toEqual(["~1"]);
});

test("a column is matched despite case and spacing, unless two would match", () => {
  expect(matchColumn("lot_id", ["Lot ID", "qty"])).toBe("Lot ID");
  expect(matchColumn("lot_id", ["Lot ID", "LOTID"])).toBeUndefined();
});
