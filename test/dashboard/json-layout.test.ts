import * as fc from "fast-check";
import { expect, test } from "vitest";
import { indentJson, tokenize, valueRange } from "../../lib/record/json-layout.ts";

test("indenting lays JSON out as JSON.stringify does", async () => {
  await fc.assert(
    fc.property(fc.jsonValue(), (value) => indentJson(JSON.stringify(value)) === JSON.stringify(value, null, 2)),
    { seed: 1 },
  );
});

test("indenting keeps digits, escapes and repeated keys", () => {
  expect(indentJson('{"a":1.10e+400,"a":"\\u00e9"}')).toBe('{\n  "a": 1.10e+400,\n  "a": "\\u00e9"\n}');
});

test("the tokens of any text add up to it", async () => {
  const text = fc.string({ unit: fc.constantFrom(...'{}[],:"\\ \n\r\u2028a1') });
  await fc.assert(
    fc.property(
      text,
      (source) =>
        tokenize(source)
          .map((token) => token.text)
          .join("") === source,
    ),
    { seed: 1, numRuns: 2000 },
  );
});

test("each member and element has its pointer", () => {
  const pointers = tokenize('{"a/b":[1,{"c":[]}],"d":{}}').flatMap(({ pointer }) => pointer ?? []);
  expect(pointers).toEqual(["", "/a~1b", "/a~1b/0", "/a~1b/1", "/a~1b/1/c", "/d"]);
});

test("a value is found by its pointer", () => {
  const text = '{"a": "x y", "b": [1, -2.50]}';
  expect(["/a", "/b/1"].map((pointer) => text.slice(...valueRange(text, pointer)))).toEqual(["x y", "-2.50"]);
  expect(valueRange(text, "/c")).toBeUndefined();
});

test("endless nesting costs no more than its length", () => {
  const text = "[".repeat(20_000);
  expect(indentJson(text).length).toBeLessThan(text.length * 100);
  expect(tokenize(text).filter(({ pointer }) => pointer !== undefined)).toHaveLength(129);
});
