import * as fc from "fast-check";
import { expect, test } from "vitest";
import { KEPT_PREFIX_BYTES, MAX_RECORD_BYTES } from "../../../lib/record/limits.ts";
import { read } from "./support.ts";

const strict = { format: "text", strictLines: true };

test("lines are split by ROOTSYS's rules wherever the pieces end", async () => {
  const text = fc.string({
    unit: fc.constantFrom("a", " ", "\u00a0", "\r", "\n", "\r\n", "é", "용", "🔧"),
    maxLength: 40,
  });
  const sizes = fc.array(fc.integer({ min: 1, max: 7 }), { minLength: 1 });
  const property = fc.asyncProperty(text, sizes, async (content, pieces) => {
    const lines = content.split(/\r?\n/).map((line, index) => [index + 1, line]);
    const { items } = await read(content, { ...strict, sizes: pieces });
    expect(items.map(({ position, payload }) => [position.line, payload.text])).toEqual(
      lines.filter(([, line]) => line.trim()),
    );
  });
  await fc.assert(property, { seed: 7, numRuns: 300 });
});

test("no byte of a damaged line is lost, and no legacy encoding is guessed", async () => {
  const line = fc.array(fc.constantFrom(0x61, 0x80, 0xc3, 0xa9, 0xe9, 0xed, 0xf0, 0x9f, 0xb2), { minLength: 1 });
  const property = fc.asyncProperty(fc.array(line), fc.integer({ min: 1, max: 5 }), async (lines, size) => {
    const { items } = await read(Buffer.from(lines.flatMap((bytes) => [...bytes, 0x0a])), { ...strict, sizes: [size] });
    expect(items.map(({ payload }) => [...(payload.bytes ?? Buffer.from(payload.text))])).toEqual(lines);
  });
  await fc.assert(property, { seed: 8, numRuns: 300 });
});

test("an endless line is a dead letter with its start and size, and the next line is read", async () => {
  const piece = Buffer.alloc(2 ** 20, "x");
  const { items } = await read([...Array(40).fill(piece), Buffer.from("\nnext")], strict);
  expect(items[0].errors[0].message).toContain("41,943,040 bytes");
  expect([items[0].payload.text.length, items[1]]).toEqual([
    KEPT_PREFIX_BYTES,
    { payload: { kind: "Text", text: "next" }, position: { line: 2 } },
  ]);
});

test("a line just at the limit is kept", async () => {
  const { texts } = await read(`${"x".repeat(MAX_RECORD_BYTES)}\r\n`, strict);
  expect(texts[0].length).toBe(MAX_RECORD_BYTES);
});

test("the marks of joined JSONL files are dropped", async () => {
  expect((await read("\ufeff1\n\ufeff2\n", { format: "jsonl", strictLines: true })).texts).toEqual(["1", "2"]);
});

test("a .jsonl file whose first line was cut after a comma is still read by line", async () => {
  const { texts } = await read('{"a":1,\n{"a":2}\n{oops\n', { name: "a.jsonl" });
  expect(texts).toEqual(['{"a":1,', '{"a":2}', "{oops"]);
});
