import { join } from "node:path";
import { expect, test } from "vitest";
import { MAX_DOCUMENT_BYTES, readDocument } from "../../lib/interface/document.ts";
import { folderWith } from "../support/folder.ts";

const read = (name, content) => readDocument(join(folderWith({ [name]: content }), name));

const SAVED = {
  "as UTF-8": (text) => text,
  "with a mark and CRLF": (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`,
  "as UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "as UTF-16 without a mark": (text) => Buffer.from(text, "utf16le"),
  "as big-endian UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
};

test.each(Object.keys(SAVED))("JSON and YAML saved %s are read alike, with or without an ending", async (way) => {
  const json = '{\n"name": "공장",\n"query": "a\\nb\\n"\n}\n';
  const yaml = "# A comment\nname: 공장\nquery: |\n  a\n  b\n";
  for (const [name, text] of Object.entries({ "i.json": json, "i.YML": yaml, json, yaml })) {
    expect(await read(name, SAVED[way](text))).toEqual({ name: "공장", query: "a\nb\n" });
  }
});

test("YAML keeps dates and words like no as text, and follows anchors", async () => {
  const text = "a: &base {day: 2024-01-02, country: no}\nb: {<<: *base, n: 1}\n";
  expect((await read("i.yaml", text)).b).toEqual({ day: "2024-01-02", country: "no", n: 1 });
});

test.each([
  ["i.json", '{\n  "password": hunter2\n}', /i\.json is not valid JSON at line 2, column 15: expected a value/],
  ["i.json", '{"a": 1,\n}', /line 2, column 1: expected a key/],
  ["i.json", '{"name": "a",\n "name": "hunter2"}', /line 2, column 2: this key is given twice/],
  ["i.json", "[".repeat(100_000), /nested deeper than 128/],
  ["i.yaml", 'a: 1\npassword: "hunter2', /i\.yaml is not valid YAML at line 2/],
  ["i.yaml", "a: 1\na: hunter2", /line 2, column 1/],
  ["i.yaml", "a: &loop {b: *loop}", /alias \*loop holds itself/],
  ["i.yaml", "a: 1\n---\nb: 2", /not valid YAML at line 2/],
  ["i.json", " \n", /is empty/],
  ["i.json", Buffer.from('{"name":"caf\xe9"}', "latin1"), /Save it as UTF-8/],
  ["i.json", " ".repeat(MAX_DOCUMENT_BYTES + 1), /limit of 4 MiB/],
])("an unreadable %s is refused with the place and none of its values (%#)", async (name, content, expected) => {
  const error = await read(name, content).catch((thrown) => thrown);
  expect(error).toMatchObject({ code: "DOCUMENT_UNREADABLE", message: expect.stringMatching(expected) });
  expect(error.message).not.toContain("hunter2");
});

test("a missing file and a folder are named", async () => {
  await expect(readDocument(join(folderWith(), "gone.json"))).rejects.toThrow(/gone\.json: it does not exist/);
  await expect(readDocument(folderWith())).rejects.toThrow("it is a folder");
});

test.for([
  ["a.json", '{"a": [1,\n]}', /line 2, column 1: .*\. Remove the comma before it\.$/],
  ["a.json", '{\n  // why\n  "a": 1}', /line 2, column 3: .*\. JSON has no comments/],
  ["a.json", '{"a":\u00A01}', /line 1, column 6: .*no-break space/],
  ["a.json", '```json\n{"a": 1}\n```', /Remove the ``` lines/],
  ["a.yaml", "```yaml\na: 1\n```", /Remove the ``` lines/],
  ["a.yaml", "a:\u00A01\nb: 2", /line 1, column 1: .*no-break space/],
])("the error for %s holding %j names the habit that caused it", async ([name, text, message]) => {
  await expect(read(name, text)).rejects.toThrow(message);
});
