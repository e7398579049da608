import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import * as fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { writeRows } from "../../../lib/formats/write/index.ts";
import { sourceContext } from "../../../lib/sources/open.ts";
import { fetchFirstResponse } from "../../../lib/sources/rest/first-response.ts";
import { partsOf, textAt } from "../../../lib/sources/rest/json-text.ts";
import { folderWith } from "../../support/folder.ts";
import { startApi } from "../../support/http.ts";
import { BY_CURSOR, BY_PAGE, pipeline, read } from "./support.ts";

const JSON_TYPE = "application/json";

async function readBody(type, body, rest = {}, document = {}) {
  const api = await startApi(() => ({ body, headers: type ? { "content-type": type } : {} }));
  return pipeline({ url: api.url, ...rest }, document).run();
}

describe("JSON", () => {
  test("items keep their text, and the metadata names the response", async () => {
    const items = ['{"b":1.50,"10":9007199254740993,"b":"\\u00e9\\"],"}', "-0", "null", '[1e400,{"a":[]}]'];
    const type = "application/json; charset=UTF-8";
    const result = await readBody(type, ` {"a/b": [0, {"x": [ ${items.join(" ,\r\n")} ]}]}\n`, {
      items_pointer: "/a~1b/1/x",
    });
    expect(result.texts).toEqual(items);
    expect(result.batches[0].metadata).toEqual({
      content_type: type,
      filename: null,
      source_details: { source_type: "rest", locator: expect.stringMatching(/^http:\/\/127\.0\.0\.1:\d+$/) },
    });
  });

  test("any list is cut where a parser would cut it", async () => {
    const property = fc.property(fc.array(fc.jsonValue()), fc.constantFrom(0, 2), (items, indent) => {
      const json = JSON.stringify({ before: items, items }, null, indent);
      const texts = Array.from(partsOf(textAt(json, "/items")));
      expect(texts.map((text) => JSON.parse(text))).toEqual(JSON.parse(json).items);
    });
    await fc.assert(property, { seed: 1 });
  });

  test.for([
    ['{"items":[1,2]}', undefined, ['{"items":[1,2]}']],
    ["null", undefined, ["null"]],
    ['{"items":null}', "/items", []],
    ['{"items":{"a":1}}', "/items", ['{"a":1}']],
  ])("%s at %s gives %j", async ([body, items_pointer, texts]) => {
    expect(await readBody(JSON_TYPE, body, { items_pointer })).toMatchObject({ texts, whole: true });
  });

  test("a pointer that finds nothing says what is there", async () => {
    const { error } = await readBody(JSON_TYPE, '{"data":{"rows":[],"total":0}}', { items_pointer: "/data/items" });
    expect(error.message).toContain("has nothing at /data/items. It has /data/rows, /data/total. Check items_pointer.");
  });

  test.for([
    [JSON_TYPE, Buffer.from('\ufeff["é한"]'), "é한"],
    [JSON_TYPE, Buffer.from('\ufeff["é한"]', "utf16le"), "é한"],
    [undefined, Buffer.from('\ufeff["é한"]'), "é한"],
    [`${JSON_TYPE}; charset=iso-8859-1`, Buffer.from('\ufeff["é한"]'), "é한"],
    [`${JSON_TYPE}; charset=ISO-8859-1`, Buffer.from('["é"]', "latin1"), "é"],
    [`${JSON_TYPE};charset="EUC-KR"`, iconv.encode('["공장"]', "cp949"), "공장"],
    [`${JSON_TYPE}; charset=Shift_JIS`, iconv.encode('["表"]', "shift_jis"), "表"],
    [`${JSON_TYPE}; charset=ISO-8859-1`, Buffer.from('["é한"]'), "é한"],
    [`${JSON_TYPE}; charset=us-ascii`, Buffer.from('["é"]'), "é"],
  ])("a mark or a declared charset is honoured: %s", async ([type, body, word]) => {
    expect((await readBody(type, body)).texts).toEqual([`"${word}"`]);
  });

  test("an item with damaged bytes is rejected alone, and the encoding setting mends it", async () => {
    const body = Buffer.from('["a","é","b"]', "latin1");
    const { items } = await readBody(`${JSON_TYPE}; charset=utf-8`, body);
    expect(items.map(({ errors }) => errors?.[0].code)).toEqual([undefined, "INVALID_ENCODING", undefined]);
    expect(items[1].payload.bytes).toEqual(Buffer.from('"é"', "latin1"));
    expect((await readBody(`${JSON_TYPE}; charset=utf-8`, body, { encoding: "latin1" })).texts[1]).toBe('"é"');
  });

  test.for([{}, { pagination: BY_CURSOR }])(
    "a body too large for memory gives the same records, with %j",
    async (rest) => {
      const items = Array.from({ length: 1100 }, (_, index) => `{"n":${index}.0,"pad":"${"é".repeat(8000)}"}`);
      const { texts } = await readBody(JSON_TYPE, `{"items":[${items.join()}],"next":null}`, {
        items_pointer: "/items",
        ...rest,
      });
      expect(texts.length).toBe(items.length);
      expect(texts.findIndex((text, index) => text !== items[index])).toBe(-1);
    },
  );

  test("204 is no records, and no proof that all are gone", async () => {
    const api = await startApi(() => ({ status: 204 }));
    expect(await read({ url: api.url, items_pointer: "/items" })).toMatchObject({ texts: [], whole: false });
  });
});

describe("without response_format", () => {
  const PDF = Buffer.from([0x25, 0x50, 0xe2, 0xe3]);

  test.for([
    ["text/json", "[1]", { kind: "Json", text: "1" }],
    ["application/vnd.api+json", "[1]", { kind: "Json", text: "1" }],
    ["text/plain", "[1]\n[2]\n", { kind: "Text", text: "[1]\n[2]\n" }],
    ["text/plain", "[1]", { kind: "Text", text: "[1]" }],
    [undefined, "a,b", { kind: "Text", text: "a,b" }],
    [undefined, PDF, { kind: "Binary", bytes: PDF }],
    ["application/pdf;charset=ISO-8859-1", PDF, { kind: "Binary", bytes: PDF }],
  ])("%s with %j is one record", async ([type, body, payload]) => {
    const { items, batches } = await readBody(type, body);
    expect(items.map((item) => item.payload)).toEqual([payload]);
    expect(batches[0].metadata.content_type).toBe(type ?? "application/octet-stream");
  });

  test("CSV stays one text record, with a warning that names the setting", async () => {
    expect(await readBody("text/csv", "a\n1\n")).toMatchObject({
      texts: ["a\n1\n"],
      codes: ["RESPONSE_READ_WHOLE"],
      whole: false,
    });
  });
});

describe("an HTML page", () => {
  const LOGIN = '\n<!DOCTYPE html><html><head><title>Sign in</title></head><form action="/login"></form></html>';

  test.for([
    ["text/html", {}],
    ["text/html", { response_format: "json" }],
    ["text/html", { response_format: "csv" }],
    ["text/html", { response_format: "auto" }],
    ["text/html", { pagination: BY_PAGE }],
    [JSON_TYPE, {}],
  ])("as %s with %j is a clear error", async ([type, rest]) => {
    expect((await readBody(type, LOGIN, rest)).error.message).toMatch(/an HTML page \("Sign in"\) where .* login page/);
  });

  test("is a record when text is asked for", async () => {
    expect((await readBody("text/html", LOGIN, { response_format: "text" })).texts).toEqual([LOGIN]);
    expect((await readBody("text/html", LOGIN, {}, { payload_format: "text" })).texts).toEqual([LOGIN]);
  });
});

describe("file formats", () => {
  const ROWS = ['{"id":"007","name":"Zoë"}', '{"id":"008","name":"공장"}'];
  const FORMATS = ["jsonl", "json", "csv", "tsv", "xlsx", "xml", "parquet", "avro", "arrow"];

  test.for(FORMATS)("%s is read when named and when detected, also as a gzip file", async (format) => {
    const bytes = await buffer(writeRows([ROWS], format, { scratchFolder: folderWith() }));
    for (const response_format of [format, "auto"]) {
      for (const body of [bytes, gzipSync(bytes)]) {
        const { error, texts } = await readBody("application/octet-stream", body, { response_format });
        expect(error ?? texts.map((text) => JSON.parse(text))).toEqual(ROWS.map((row) => JSON.parse(row)));
      }
    }
  });

  test("a reader's advice names the setting as it is called here", async () => {
    const { error } = await readBody("text/csv", "a,b\n1,2\n", { response_format: "parquet" });
    expect(error.message).toContain('set response_format to "auto"');
    const { warnings } = await readBody(undefined, "a,b\n1,2\n", { response_format: "auto" });
    expect(warnings[0].message).toContain("set response_format");
  });

  test("a feed gives its entries", async () => {
    const feed = "<rss version='2.0'><channel><item><guid>a</guid></item><item><guid>b</guid></item></channel></rss>";
    const { texts } = await readBody("application/rss+xml", feed, { response_format: "auto" });
    expect(texts.map((text) => JSON.parse(text).guid)).toEqual(["a", "b"]);
  });

  test("CSV is paged, in its declared charset, with the reader's options", async () => {
    const api = await startApi(({ number }) => ({
      body: iconv.encode(`id;ad\n${number < 3 ? `${number};ış\n` : ""}`, "windows-1254"),
      headers: { "content-type": "text/csv; charset=windows-1254" },
    }));
    const { texts, batches, whole } = await read({
      url: api.url,
      response_format: "csv",
      delimiter: ";",
      pagination: BY_PAGE,
    });
    expect(texts).toEqual(['{"id":"1","ad":"ış"}', '{"id":"2","ad":"ış"}']);
    expect([batches[0].metadata.tabular, whole]).toEqual([true, true]);
  });
});

test("the first response alone can be fetched, with the first page's parameters", async () => {
  const api = await startApi(() => ({
    body: gzipSync("[1]"),
    headers: { "content-encoding": "gzip", link: "<b>; rel=next" },
  }));
  const first = await fetchFirstResponse({ url: api.url, pagination: BY_PAGE }, sourceContext());
  expect(first).toMatchObject({
    status: 200,
    headers: { link: "<b>; rel=next" },
    bytes: Buffer.from("[1]"),
    isWhole: true,
  });
  expect(api.requests).toMatchObject([{ url: "/?page=1&size=2" }]);
});
