import { text } from "node:stream/consumers";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";
import yauzl from "yauzl";
import { TABLE_READERS, tableOf, written } from "./support.ts";

const FORMULAS = ["=1+1", "+1", "-2+3", "@SUM(A1)", "\t=1", "\r=1", " =1", "\n=1", "＝1", "-A1"];

describe.each(["csv", "tsv"])("%s", (format) => {
  test("no cell or header can start a formula, and the change is reported", async () => {
    const { bytes, warnings } = await written([Object.fromEntries(FORMULAS.map((cell) => [cell, cell]))], format);
    const safe = FORMULAS.map((cell) => `'${cell}`);
    expect(TABLE_READERS[format](bytes)).toEqual([safe, safe]);
    expect(warnings.find(({ code }) => code === "FORMULA_GUARDED").message).toContain("10 times");
  });

  test("a negative number stays a number, also when it came as text", async () => {
    const [, cells] = await tableOf(['{"a":-5,"b":-1.5e-7,"c":"-12.50","d":"-1.234,50"}'], format);
    expect(cells).toEqual(["-5", "-1.5e-7", "-12.50", "-1.234,50"]);
  });

  test("a NUL and half a surrogate pair are spelled out with a warning", async () => {
    const { bytes, codes } = await written([{ a: "x\0\udc00😀" }], format);
    expect(TABLE_READERS[format](bytes)[1]).toEqual(["x\\u0000\\udc00😀"]);
    expect(codes).toEqual(["CHARACTER_ESCAPED"]);
  });
});

test.each([
  ["ASCII has no mark", '{"a":"b"}', "a\r\nb\r\n"],
  ["other text has the mark that Excel needs", '{"a":"é"}', "\ufeffa\r\né\r\n"],
  ["so has text that came as an escape", '{"a":"\\u00e9"}', "\ufeffa\r\né\r\n"],
  ["a first column ID is not taken for SYLK", '{"ID":1}', '"ID"\r\n1\r\n'],
  ["an empty row is no blank line", '{"a":null}', 'a\r\n""\r\n'],
])("CSV: %s", async (_, record, expected) => {
  expect((await written([record], "csv")).bytes.toString()).toBe(expected);
});

async function sheetXml(bytes, number) {
  const zip = await promisify(yauzl.fromBuffer)(bytes, {});
  const entry = await new Promise((resolve, reject) => {
    zip.on("entry", (found) => found.fileName === `xl/worksheets/sheet${number}.xml` && resolve(found));
    zip.on("end", () => reject(new Error(`There is no sheet ${number}.`)));
  });
  return text(await promisify(zip.openReadStream.bind(zip))(entry));
}

describe("xlsx", () => {
  test("text that looks like a formula is text, unchanged", async () => {
    const { bytes, warnings } = await written([Object.fromEntries(FORMULAS.map((cell) => [cell, cell]))], "xlsx");
    expect(await TABLE_READERS.xlsx(bytes)).toEqual([FORMULAS, FORMULAS]);
    expect(warnings).toEqual([]);
  });

  test("a number is a number cell unless Excel would round it", async () => {
    const [, cells] = await tableOf(
      ['{"a":-5,"b":1.50,"c":123456789012345,"d":1234567890123456,"e":"007","f":true}'],
      "xlsx",
    );
    expect(cells).toEqual([
      { number: "-5" },
      { number: "1.50" },
      { number: "123456789012345" },
      "1234567890123456",
      "007",
      true,
    ]);
  });

  test("characters that XML lacks are kept in Excel's own escapes", async () => {
    const { bytes } = await written([{ a: "\0\x1b\ud800\uffff _x0041_" }], "xlsx");
    expect(await sheetXml(bytes, 1)).toContain("_x0000__x001B__xD800__xFFFF_ _x005F_x0041_");
  });

  test("a cell over Excel's limit is refused by record and column", async () => {
    const records = [{ note: "x".repeat(32_767) }, { note: "x".repeat(32_768) }];
    await expect(written(records, "xlsx")).rejects.toThrow('"note" of record 2 has 32,768 characters');
  });

  test("records past the last row go on to a second sheet, under the header", { timeout: 120_000 }, async () => {
    const { bytes } = await written([...Array(1_048_574).fill("{}"), '{"a":"last"}', '{"a":"over"}'], "xlsx");
    expect((await sheetXml(bytes, 1)).slice(-200)).toMatch(/"A1048576".*>last<.*<\/row><\/sheetData>/);
    expect(await sheetXml(bytes, 2)).toMatch(/"A1".*>a<.*"A2".*>over<\/t><\/is><\/c><\/row><\/sheetData>/);
  });
});
