import { parse } from "csv-parse/sync";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { CsvTokenizer } from "../../../lib/formats/read/table/csv-tokenizer.ts";
import { MAX_RECORD_BYTES } from "../../../lib/record/limits.ts";
import { failure, read, records } from "./support.ts";

const name = "a.csv";
const LOTS = [
  { lot: "L-1", line: "2", qty: "40" },
  { lot: "L-2", line: "5", qty: "38" },
];
const TABLE = "lot,line,qty\nL-1,2,40\nL-2,5,38\n";

describe("layout", () => {
  test.each([
    ["tabs", TABLE.replaceAll(",", "\t")],
    ["bars", TABLE.replaceAll(",", "|")],
    ["semicolons", TABLE.replaceAll(",", ";")],
    ["CR alone", TABLE.replaceAll("\n", "\r")],
    ["doubled CR", TABLE.replaceAll("\n", "\r\r\n")],
    ["a sep line", `sep=:\r\n${TABLE.replaceAll(",", ":")}`],
    ["quotes after spaces", '"lot", "line", "qty"\n"L-1", "2", "40"\n"L-2", "5", "38"\n'],
    ["a blank line under the header", TABLE.replace("\n", "\n\n")],
    ["Ctrl-Z at the end", `${TABLE}\x1a`],
  ])("%s reads without a warning", async (_, text) => {
    const result = await read(text, { name });
    expect(result.texts).toEqual(LOTS.map((lot) => JSON.stringify(lot)));
    expect([result.warnings, result.items.flatMap((item) => item.warnings ?? []), result.tabular]).toEqual([
      [],
      [],
      true,
    ]);
  });

  test.each([
    ["Weekly output\n", 2],
    ["Weekly output,,\nPlant 3,,\n,,\n", 4],
    ["a\nb\nc\nd\ne\n", 6],
    ["Plant 3, line 2, week 14\n\n", 3],
    ["Output, week 14\n", 2],
    ["Report:,Weekly\nDate:,2031-01-05\n", 3],
    ["Weekly output,,\nAuthor,Kim,\n,,\n", 4],
    ["# exported; by MES\n", 2],
    ['"Weekly" output\n', 2],
    ["Stock,2031-01-02\n", 2],
    ["Exported 2031-01-02, 10:00, by MES\n", 2],
  ])("skips and reports the titles %j", async (titles, line) => {
    const result = await read(titles + TABLE, { name });
    expect(result.texts.map((text) => JSON.parse(text))).toEqual(LOTS);
    expect([result.detected.header_row, result.codes]).toEqual([line, ["HEADER_GUESSED"]]);
  });

  test.each([
    [
      "id;price\nA;1,5\nB;2,75\n",
      [
        { id: "A", price: "1,5" },
        { id: "B", price: "2,75" },
      ],
    ],
    ["Title\nid;price\nA;1,5\n", [{ id: "A", price: "1,5" }]],
    ["len, mm;wide, mm\n1,5;2,5\n", [{ "len, mm": "1,5", "wide, mm": "2,5" }]],
    [
      'id,note\n1,"a;b;c;d"\n2,x|y|z\n',
      [
        { id: "1", note: "a;b;c;d" },
        { id: "2", note: "x|y|z" },
      ],
    ],
    ["mail\na@x;b@y\nc@z\nd@z\n", [{ mail: "a@x;b@y" }, { mail: "c@z" }, { mail: "d@z" }]],
    ["price\n1,5\n2\n3,25\n", [{ price: "1,5" }, { price: "2" }, { price: "3,25" }]],
    ["name\nOak, red\nAsh, white\n", [{ name: "Oak, red" }, { name: "Ash, white" }]],
    ['name\n"Oak, red"\nAsh\n', [{ name: "Oak, red" }, { name: "Ash" }]],
    [
      ",name\nA,bolt\nB,nut\n",
      [
        { column_1: "A", name: "bolt" },
        { column_1: "B", name: "nut" },
      ],
    ],
    ["id,\n1,\n", [{ id: "1", column_2: "" }]],
    ["|id|qty|\n|A|4|\n", [{ column_1: "", id: "A", qty: "4", column_4: "" }]],
    [
      "id,\nx,a\ny,b\n",
      [
        { id: "x", column_2: "a" },
        { id: "y", column_2: "b" },
      ],
    ],
    [
      "Lot,\nA-1,a\nA-2,b\n",
      [
        { Lot: "A-1", column_2: "a" },
        { Lot: "A-2", column_2: "b" },
      ],
    ],
    [
      "id,qty\nA,4,\nB,5,\n",
      [
        { id: "A", qty: "4" },
        { id: "B", qty: "5" },
      ],
    ],
    ["Open lots\n\nlot\nL-1\nL-2\n", [{ lot: "L-1" }, { lot: "L-2" }]],
    ["id,,\n1,2,3\n", [{ id: "1", column_2: "2", column_3: "3" }]],
    ["Sales,,\nregion,2030,2031\nN,5,7\n", [{ region: "N", 2030: "5", 2031: "7" }]],
    ["id, name\n1, bolt\n", [{ id: "1", name: " bolt" }]],
    ["id,name\n1,a\0b\n", [{ id: "1", name: "a\0b" }]],
    ["[id],name\n1,a\n", [{ "[id]": "1", name: "a" }]],
    ["id,name\n", []],
    ["", []],
  ])("reads %j", async (text, expected) => {
    expect(await records(text, { name })).toEqual(expected);
  });

  test("names are trimmed, unique and in the file's order", async () => {
    const { texts } = await read(" b ,10,2,__proto__,b,b_2,,b,column_7\n1,2,3,4,5,6,7,8,9\n", { name });
    const keys =
      '"b":"1","10":"2","2":"3","__proto__":"4","b_3":"5","b_2":"6","column_7_2":"7","b_4":"8","column_7":"9"';
    expect(texts).toEqual([`{${keys}}`]);
  });

  test("a value that comes late in an unnamed column is kept", async () => {
    const rows = await records(`id,\n${"1,\n".repeat(300)}2,late\n`, { name });
    expect([rows[0], rows.at(-1)]).toEqual([
      { id: "1", column_2: "" },
      { id: "2", column_2: "late" },
    ]);
  });

  test("options overrule what would be detected", async () => {
    expect(await records("a;b,c\n1;2,3\n", { delimiter: "," })).toEqual([{ "a;b": "1;2", c: "3" }]);
    expect(await records("a, b\n1, 2\n", { delimiter: ", " })).toEqual([{ a: "1", b: "2" }]);
    expect(await records("1,2\n", { header_row: 0 })).toEqual([{ column_1: "1", column_2: "2" }]);
    expect(await records(`x,y,z\n${TABLE}`, { header_row: 2 })).toEqual(LOTS);
    await expect(read(TABLE, { header_row: 9 })).rejects.toMatchObject(failure("HEADER_MISSING", /line 9/));
  });

  test.each([
    ["1,2.5,x\n2,3.5,y\n", "HEADER_GUESSED"],
    ["a,b;c\n1,2;3\n", "DELIMITER_GUESSED"],
    ["id, name\n1, bolt\n", "DELIMITER_GUESSED"],
    [`${TABLE}Total,,78\n`, "TOTAL_ROW"],
    ["id,qty\nA,4,\nB,5,\n", "TRAILING_DELIMITER"],
    ["Parts\n\nname\nbolt\n", "HEADER_GUESSED"],
    [" \n", "FILE_EMPTY"],
  ])("says what is unclear in %j", async (text, code) => {
    expect((await read(text, { name })).codes).toEqual([code]);
  });
});

describe("bad rows", () => {
  test("keep their line and text, and the rows after them are read", async () => {
    const { items } = await read('id,item\n1,"a\nb"\n2,x,y\n3,"5" nail\n4\n5,ok,\nid,item\n6,"open\n7,z\n', { name });
    const seen = items.map(({ position, errors, warnings, payload }) => [
      position.line,
      (errors ?? warnings)?.[0].code,
      payload.text,
    ]);
    expect(seen).toEqual([
      [2, undefined, '{"id":"1","item":"a\\nb"}'],
      [4, "ROW_TOO_WIDE", "2,x,y"],
      [5, "MALFORMED_ROW", '3,"5" nail'],
      [6, "ROW_TOO_SHORT", '{"id":"4"}'],
      [7, "ROW_TOO_WIDE", "5,ok,"],
      [8, "HEADER_REPEATED", '{"id":"id","item":"item"}'],
      [9, "MALFORMED_ROW", '6,"open\n7,z\n'],
    ]);
    expect(items[1].errors[0].message).toContain("id, item");
  });

  test("a row that a comma shifted is a dead letter, even when its last cell is empty", async () => {
    const { texts, rejected } = await read("id,item,note\n1,peg, steel,\n2,saw,\n", { name });
    expect([texts, rejected[0].payload.text]).toEqual([['{"id":"2","item":"saw","note":""}'], "1,peg, steel,"]);
  });

  test("a wide row of words does not turn the header into a title", async () => {
    const result = await read("name,city\nOak,red,Ulm\nAsh,Linz\nElm,Graz\n", { name });
    expect([result.detected.header_row, result.rejected.length, result.texts.length]).toEqual([1, 1, 2]);
  });

  test.each(["id,name\n1,a\nw,x,y,z\ns,t,u,v\n", "id,name\nA,a\n\nx,y,z\n", "id,name\nw,x,y,z\ns,t,u,v\nA,a\n"])(
    "wide rows at the end of %j hide no data",
    async (text) => {
      const { detected, texts } = await read(text, { name });
      expect([detected.header_row, texts.length]).toEqual([1, 1]);
    },
  );

  test("a row over the size limit is a dead letter, but an open quote that long fails the read", async () => {
    const long = "x\n".repeat(MAX_RECORD_BYTES / 2 + 9);
    const { texts, rejected } = await read(`id,v\n0,a\n1,"${long}"\n2,b\n`, { name });
    expect([texts.length, rejected[0].errors[0].code]).toEqual([2, "RECORD_TOO_LARGE"]);
    await expect(read(`id,v\n0,a\n1,"${long}`, { name })).rejects.toMatchObject(failure("FILE_MALFORMED", /line 3/));
  });

  test("a broken header fails the read", async () => {
    await expect(read('id,"name\n1,a\n', { name })).rejects.toMatchObject(failure("FILE_MALFORMED", /line 1.*quote/));
  });
});

test("the tokenizer agrees with csv-parse wherever the pieces end", async () => {
  const cell = fc.string({ unit: fc.constantFrom(...'ab ,;"\r\n\\é'), maxLength: 6 });
  const spelled = fc
    .tuple(cell, fc.boolean())
    .map(([text, quote]) => (quote || /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text));
  const row = fc.tuple(fc.array(spelled, { minLength: 2, maxLength: 4 }), fc.constantFrom("\n", "\r\n", "\r"));
  const agrees = fc.property(fc.array(row), fc.integer({ min: 1, max: 9 }), (rows, size) => {
    const text = rows.map(([cells, end]) => cells.join(",") + end).join("");
    const tokenizer = new CsvTokenizer(",");
    const pieces = text.match(new RegExp(`[^]{1,${size}}`, "g")) ?? [];
    const found = [...pieces.flatMap((piece) => tokenizer.push(piece)), ...tokenizer.end()];
    expect(found.map(({ cells }) => cells)).toEqual(
      parse(text, { relax_column_count: true, record_delimiter: ["\r\n", "\n", "\r"] }),
    );
    expect(found.map((each) => each.text)).toEqual(rows.map(([cells]) => cells.join(",")));
  });
  await fc.assert(agrees, { seed: 41, numRuns: 500 });
});
