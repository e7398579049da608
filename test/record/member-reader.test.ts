import * as fc from "fast-check";
import { expect, test } from "vitest";
import { canonicalJson, canonicalText } from "../../lib/record/canonical.ts";
import { parseExact, stringifyExact } from "../../lib/record/exact-json.ts";
import { MemberReader } from "../../lib/record/member-reader.ts";
import { forEachField } from "../../lib/sources/merge/row-fields.ts";
import { anyText, damaged, jsonText, numberText, SEEDED } from "./support.ts";

const KEYS = ["z", "10", "é", 'a"b', "😀", "\uffff", "a"];
const SAMPLE = `{${KEYS.map((key) => `${JSON.stringify(key)}:1`)},"in":{"y":1,"x":[1]},"list":[{"k":1}]}`;

const scalar = fc.oneof(
  numberText,
  anyText.map(JSON.stringify),
  fc.constantFrom("true", "false", "null", '"\\u0041\\/"', '"\u007f\u2028"', '"\ud800"'),
);

/** Objects laid out like the sample, with any values and either spacing. */
const alike = fc
  .tuple(fc.array(scalar, { minLength: 10, maxLength: 10 }), fc.constantFrom("", " "))
  .map(([values, gap]) => {
    const [y, x, k] = values.slice(KEYS.length);
    const members = KEYS.map((key, place) => `${JSON.stringify(key)}:${gap}${values[place]}`);
    return `{${[...members, `"in":${gap}{"y":${gap}${y},${gap}"x":[${x},${gap}${x}]}`, `"list":[{"k":${k}}]`].join(`,${gap}`)}}`;
  });

function teach(read, text = SAMPLE) {
  for (let lesson = 0; lesson < 1100; lesson++) read(text);
}

test("learns a layout from repeats, and another when the texts change", () => {
  const reader = new MemberReader((keys) => keys);
  expect(reader.read('{"a":1}')).toBeUndefined();
  teach((text) => reader.read(text), '{"a":1}');
  expect(reader.read('{"a": "x"}')).toEqual({ layout: ["a"], values: ['"x"'] });
  expect(reader.read('{"b":[],"a":1}')).toBeUndefined();
  teach((text) => reader.read(text), '{"b":[],"a":1}');
  expect(reader.read('{"b":[1.0,2],"a":null}')).toEqual({ layout: ["b", "a"], values: ["[1.0,2]", "null"] });
});

test("gives members only for valid JSON, and the same ones as a parse", () => {
  let read = 0;
  fc.assert(
    fc.property(fc.array(damaged(alike), { minLength: 50, maxLength: 50 }), (texts) => {
      const reader = new MemberReader((keys) => keys);
      teach((text) => reader.read(text));
      for (const text of texts) {
        const members = reader.read(text);
        if (!members) continue;
        read++;
        expect(members.values.map((value, place) => [members.layout[place], parseExact(value)])).toEqual([
          ...parseExact(text),
        ]);
      }
    }),
    { ...SEEDED, numRuns: 20 },
  );
  expect(read).toBeGreaterThan(200);
});

test("a canonical form is the same whether or not its layout is known", () => {
  teach(canonicalText);
  fc.assert(
    fc.property(fc.oneof({ arbitrary: alike, weight: 5 }, jsonText), (text) => {
      expect(canonicalText(text)).toBe(canonicalJson(parseExact(text)));
    }),
    SEEDED,
  );
});

test("a row's fields are the same whether or not its layout is known", () => {
  const input = { pipeline: "mes" };
  teach((text) => forEachField(input, text, () => {}));
  fc.assert(
    fc.property(alike, (text) => {
      const fields = [];
      forEachField(input, text, (name, value) => fields.push(`${name}:${value}`));
      expect(`{${fields}}`).toBe(stringifyExact(parseExact(text)));
    }),
    SEEDED,
  );
});
