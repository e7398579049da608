import * as fc from "fast-check";
import { SaxesParser } from "saxes";
import { expect, test } from "vitest";
import { writeFormatOf } from "../../lib/formats/write/formats.ts";
import { written } from "./support.ts";

const records = fc.array(fc.json({ maxDepth: 3, stringUnit: "grapheme" }));

test("JSONL and JSON hold each record's own text", async () => {
  const property = fc.asyncProperty(records, async (generated) => {
    const texts = [...generated, '{"b":12345678901234567890.10,"a":"\\ud800\\u0000"}'];
    expect((await written(texts, "jsonl")).bytes.toString().split("\n")).toEqual([...texts, ""]);
    const json = (await written(texts, "json")).bytes.toString();
    expect(JSON.parse(json)).toEqual(texts.map((text) => JSON.parse(text)));
    expect(json).toContain(texts.at(-1));
  });
  await fc.assert(property, { seed: 4, numRuns: 30 });
});

test("no records give an empty file, an empty list and an empty root", async () => {
  expect((await written([], "jsonl")).bytes).toHaveLength(0);
  expect(JSON.parse((await written([], "json")).bytes)).toEqual([]);
  expect(parseXml((await written([], "xml")).bytes).children).toEqual([]);
});

function parseXml(bytes) {
  const stack = [{ children: [], text: "" }];
  const parser = new SaxesParser({ xmlns: true });
  parser.on("opentag", ({ name, attributes }) => {
    const key =
      name === "_x005F_"
        ? ""
        : name.replace(/_x([\dA-F]{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
    const node = { key, isNull: "xsi:nil" in attributes, text: "", children: [] };
    stack.at(-1).children.push(node);
    stack.push(node);
  });
  parser.on("text", (text) => (stack.at(-1).text += text));
  parser.on("closetag", () => stack.pop());
  parser.write(bytes.toString()).close();
  return stack[0].children[0];
}

function tree(key, value) {
  const isParent = typeof value === "object" && value !== null;
  const children = isParent
    ? Object.entries(value).map(([name, member]) => tree(Array.isArray(value) ? "item" : name, member))
    : [];
  return { key, isNull: value === null, text: isParent || value === null ? "" : String(value), children };
}

test("XML holds any keys and values, and its escapes can be undone", async () => {
  const awkward = JSON.stringify({
    "": 1,
    "1 a:b": " <&>]]>\r\n",
    "_x0041 ": [null],
    "\0\ud800😀": { 이름: true },
    xmlns: "x",
  });
  const property = fc.asyncProperty(records, async (generated) => {
    const texts = [...generated, awkward];
    const root = parseXml((await written(texts, "xml")).bytes);
    expect(root.children).toEqual(texts.map((text) => tree("record", JSON.parse(text))));
  });
  await fc.assert(property, { seed: 4, numRuns: 30 });
});

test("XML keeps digits, and spells out with a warning the characters that it lacks", async () => {
  const { bytes, codes } = await written(['{"n":12345678901234567890.10,"a":"\\u0000\\u001b\\ud800\\uffff"}'], "xml");
  const texts = parseXml(bytes).children[0].children.map(({ text }) => text);
  expect(texts).toEqual(["12345678901234567890.10", "\\u0000\\u001b\\ud800\\uffff"]);
  expect(codes).toEqual(["CHARACTER_ESCAPED"]);
});

test("a file's extension names its format", () => {
  const paths = ["a.CSV", "a.b.ndjson", "x.db", "a.csv.gz", "csv", "a.constructor"];
  expect(paths.map(writeFormatOf)).toEqual(["csv", "jsonl", "sqlite", undefined, undefined, undefined]);
});
