import * as fc from "fast-check";
import { expect, test } from "vitest";
import { MAX_RECORD_BYTES } from "../../../lib/record/limits.ts";
import { failure, read, records } from "./support.ts";

const TWO = [{ a: 1 }, { a: 2 }];

test.each([
  ["a.json", '{"a":1}\n{"a":2}\n'],
  ["a.jsonl", '[\n  {"a": 1},\n  {"a": 2}\n]\n'],
  ["a.jsonl", '[{"a":1},{"a":2}]\n'],
  ["a.jsonl", '{"a":1}{"a":2}\n'],
  ["a.jsonl", '{"a":1}\r{"a":2}\r'],
  ["a.csv", '[{"a":1},\n{"a":2}]'],
  ["a", '{\n  "a": 1\n}\n{\n  "a": 2\n}\n'],
  ["a", '\x1e{"a":1}\n\x1e{"a":2}\n'],
  ["a.json", '[{"a":1}][{"a":2}]'],
])("%s holding %j gives its records", async (name, text) => {
  expect(await records(text, { name })).toEqual(TWO);
});

test("a broken first line does not hide that a file is JSONL", async () => {
  const { texts, detected } = await read('{"a":\n{"a":1}\n{"a":2}\n', { name: "a.json" });
  expect([detected.format, texts.length]).toEqual(["jsonl", 3]);
});

test("a comment is one piece of text, and its numbers are no records", async () => {
  expect((await read("// made in 2031\n[1]", { format: "json" })).texts).toEqual(["// made in 2031", "1"]);
});

test("an object around a list is one record, with a warning that names the pointer", async () => {
  const text = '{"total":2,"data":{"a/b":[{"a":1},{"a":2}]}}';
  const { texts, warnings } = await read(text);
  expect([texts, warnings[0].message]).toEqual([[text], expect.stringContaining("items_pointer to /data/a~1b")]);
  expect(await records(text, { items_pointer: "/data/a~1b" })).toEqual(TWO);
  expect((await read(text, { items_pointer: "" })).warnings).toEqual([]);
});

test("a pointer passes through arrays and documents, and null is an empty list", async () => {
  expect(await records('{"p":[0,{"i":[{"a":1}]}]}\n{"p":[0,{"i":{"a":2}}]}', { items_pointer: "/p/1/i" })).toEqual(TWO);
  expect(await records('{"i":null}', { items_pointer: "/i" })).toEqual([]);
  await expect(read('{"j":[]}', { items_pointer: "/i" })).rejects.toMatchObject(
    failure("ITEMS_POINTER_UNRESOLVED", /\/i/),
  );
});

test("each element keeps its text wherever the pieces end", async () => {
  const property = fc.asyncProperty(fc.array(fc.json()), fc.integer({ min: 1, max: 9 }), async (values, size) => {
    const elements = [...values, "1.50", '"\\\\"', '"]\\"}"'];
    const text = `{"skip":[${elements.join()}],"items":[\n${elements.join(" ,\n")}]}`;
    const { items } = await read(text, { format: "json", encoding: "utf-8", items_pointer: "/items", sizes: [size] });
    expect(items.map(({ payload, position }) => [payload.text, position.line])).toEqual(
      elements.map((each, at) => [each, at + 2]),
    );
  });
  await fc.assert(property, { seed: 3, numRuns: 100 });
});

test("an array that is cut off anywhere fails the read", async () => {
  const text = '[{"a":"x"}, 12, true]';
  for (let end = 1; end < text.length; end++) {
    await expect(read(text.slice(0, end), { name: "a.json" })).rejects.toMatchObject(
      failure("FILE_CUT_OFF", /a\.json/),
    );
  }
  await expect(read("[1,\n2 3]", { name: "a.json" })).rejects.toMatchObject(failure("FILE_MALFORMED", /line 2/));
});

test("an element over the size limit is a dead letter among its neighbours", async () => {
  const { texts, rejected } = await read(`[1,"${"x".repeat(MAX_RECORD_BYTES)}",2]`);
  expect([texts, rejected[0].errors[0].code, rejected[0].position.item]).toEqual([["1", "2"], "RECORD_TOO_LARGE", 2]);
});
