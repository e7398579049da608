import { join } from "node:path";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { Contract } from "../../../lib/record/contract.ts";
import { folderWith } from "../../support/folder.ts";
import { failure, read, records } from "./support.ts";

test("a path has one shape in every record", async () => {
  const text = `<lots>
    <lot id="007"><tag>a</tag><qty>1.50</qty><note/></lot>
    <lot id="8"><tag>b</tag><tag> c </tag><qty unit="kg">2</qty><note><![CDATA[<x>]]> &amp; &#233;</note></lot>
  </lots>`;
  const { texts, detected, warnings } = await read(text, { sizes: [5] });
  expect(texts).toEqual([
    '{"@id":"007","tag":["a"],"qty":{"#text":"1.50"},"note":""}',
    '{"@id":"8","tag":["b"," c "],"qty":{"@unit":"kg","#text":"2"},"note":"<x> & é"}',
  ]);
  expect([detected.items_pointer, warnings]).toEqual(["/lots/lot", []]);
});

test("in a long plain file the last record still decides the shape, and in a stream the change is reported", async () => {
  const text = `<r>${`<i><t>${"x".repeat(100_000)}</t></i>`.repeat(180)}<i><t/><t/></i></r>`;
  const path = join(folderWith({ "a.xml": text }), "a.xml");
  const fromFile = await read(text, { path });
  expect([fromFile.texts[0].slice(0, 7), fromFile.codes]).toEqual(['{"t":["', []]);
  expect((await read(text)).codes).toEqual(["XML_SHAPE_CHANGED"]);
});

test.each([
  ["<orders><order><line><n>1</n></line><line><n>2</n></line></order></orders>", [{ line: [{ n: "1" }, { n: "2" }] }]],
  ["<export><row><a>1</a></row></export>", [{ a: "1" }]],
  ["<lot><a>1</a><b>2</b></lot>", [{ a: "1", b: "2" }]],
  ['\n<?xml version="1.0"?><e a="1"/>\n<e a="2"/>', [{ "@a": "1" }, { "@a": "2" }]],
  ["<ids><id>1</id><id>2</id></ids>", [{ "#text": "1" }, { "#text": "2" }]],
  ["<rows><row><p>a <b>big</b> one</p></row></rows>", [{ p: { b: "big", "#text": "a big one" } }]],
  [
    '<rows xmlns:xsi="u"><row><a xsi:nil="true"/><__proto__>x</__proto__></row></rows>',
    [JSON.parse('{"a":null,"__proto__":"x"}')],
  ],
  ['<!DOCTYPE rows [<!ENTITY co "Oak &#38; Co">]><rows><row><a>&co;</a></row></rows>', [{ a: "Oak & Co" }]],
  ["<lots/>", []],
])("finds the records in %s", async (text, expected) => {
  expect(await records(text)).toEqual(expected);
});

test("what lies beside the records is named, and several lists need a pointer", async () => {
  const beside = await read('<r><made>today</made><i a="1"/><i a="2"/></r>');
  expect(beside.warnings[0].message).toMatch(/\/r\/i, which leaves out \/r\/made/);
  const text = '<p:r xmlns:p="u"><p:a x="1"><t>1</t></p:a><p:a x="2"/><b x="3"/><b x="4"/></p:r>';
  await expect(read(text)).rejects.toMatchObject(failure("ITEMS_POINTER_UNSET", /\/p:r\/p:a, \/p:r\/b/));
  expect(await records(text, { items_pointer: "/r/a", list_paths: ["/t"] })).toEqual([
    { "@x": "1", t: ["1"] },
    { "@x": "2" },
  ]);
  await expect(read(text, { items_pointer: "/a" })).rejects.toMatchObject(failure("ITEMS_POINTER_UNRESOLVED", /\/p:r/));
});

test("the declared encoding is used", async () => {
  const bytes = iconv.encode('<?xml version="1.0" encoding="ISO-8859-2"?><rows><row a="č"/></rows>', "iso-8859-2");
  expect(await records(bytes)).toEqual([{ "@a": "č" }]);
});

test("an entity that is external or nested is never expanded, and spoils only its record", async () => {
  const doctype = '<!DOCTYPE rows [<!ENTITY f SYSTEM "notes.txt"><!ENTITY a "x"><!ENTITY b "&a;&a;">]>';
  const { texts, rejected } = await read(`${doctype}<rows><row>&f;</row><row v="&b;"/><row>&a;</row></rows>`, {
    sizes: [4],
  });
  expect(texts).toEqual(['{"#text":"x"}']);
  expect(rejected.map(({ payload, errors }) => [payload.text, errors[0].code])).toEqual([
    ["<row>&f;</row>", "MALFORMED_ROW"],
    ['<row v="&b;"/>', "MALFORMED_ROW"],
  ]);
});

test("a record over the size limit is a dead letter", async () => {
  const { texts, rejected } = await read(
    `<rows><row>${`<a>${"x".repeat(2 ** 20)}</a>`.repeat(17)}</row><row><a>1</a></row></rows>`,
  );
  expect([texts, rejected[0].errors[0].code, rejected[0].payload.text.slice(0, 9)]).toEqual([
    ['{"a":["1"]}'],
    "RECORD_TOO_LARGE",
    "<row><a>x",
  ]);
});

test.each([
  ["<rows><row><a>1</a></row><row>", "FILE_CUT_OFF", /ends early/],
  ["<rows>\n<row></a></rows>", "FILE_MALFORMED", /line 2/],
  ["<rows><row>a & b; c</row></rows>", "FILE_MALFORMED", /&amp;/],
])("%j fails the read", async (text, code, words) => {
  await expect(read(text)).rejects.toMatchObject(failure(code, words));
});

async function idsOf({ items }, record_id_paths) {
  const rules = { payload_format: "json", record_id_paths, required_paths: [], record_id_policy: "hash_fallback" };
  return (await (await Contract.compile(rules)).check(items, {})).map(({ recordId }) => recordId);
}

test("an RSS item has fixed shapes, and is known by its guid, else its link, unless the contract says otherwise", async () => {
  const feed = await read(`<rss version="2.0"><channel><title>Recalls</title>
    <item><title>A</title><guid isPermaLink="false">g1</guid><link>l1</link><category>c</category></item>
    <item><title>B</title><link> l2 </link></item></channel></rss>`);
  expect(feed.texts[0]).toBe(
    '{"title":"A","guid":"g1","guid@isPermaLink":"false","link":"l1","category":[{"#text":"c"}]}',
  );
  expect([feed.detected.format, await idsOf(feed, []), await idsOf(feed, ["/title"])]).toEqual([
    "rss",
    ["g1", "l2"],
    ["A", "B"],
  ]);
});

test("an Atom entry is known by its id, else its link", async () => {
  const feed =
    await read(`<feed xmlns="http://www.w3.org/2005/Atom"><entry><id>e1</id><title type="html">A</title></entry>
    <entry><link rel="edit" href="x"/><link href="l2"/></entry></feed>`);
  expect([feed.detected.format, JSON.parse(feed.texts[0]).title, await idsOf(feed, [])]).toEqual([
    "atom",
    "A",
    ["e1", "l2"],
  ]);
});
