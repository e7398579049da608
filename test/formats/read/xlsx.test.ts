import { expect, test } from "vitest";
import { failure, fixture, fixturePath, read, records, zip } from "./support.ts";

const text = (value) => `<c t="inlineStr"><is><t>${value}</t></is></c>`;
const row = (...cells) => `<row>${cells.join("")}</row>`;

/** `sheets` maps a name to its rows. One whose name starts with a dot is hidden. Style 1 has the given format. */
function workbook(sheets, { format = 0, date1904 = 0, strings = "" } = {}) {
  const names = Object.keys(sheets);
  const relation = (id, type, target) => `<Relationship Id="${id}" Type="http://x/${type}" Target="${target}"/>`;
  const isCustom = typeof format === "string";
  const custom = isCustom ? `<numFmt numFmtId="164" formatCode='${format}'/>` : "";
  const listed = names.map(
    (name, at) => `<sheet name="${name}" r:id="s${at}" state="${name[0] === "." ? "hidden" : "visible"}"/>`,
  );
  return zip({
    "xl/workbook.xml": `<workbook><workbookPr date1904="${date1904}"/><sheets>${listed.join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${names.map((_, at) => relation(`s${at}`, "worksheet", `/xl/s${at}.xml`)).join("")}
      ${relation("a", "styles", "styles.xml")}${relation("b", "sharedStrings", "strings.xml")}</Relationships>`,
    "xl/styles.xml": `<styleSheet><numFmts>${custom}</numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
      <cellXfs><xf numFmtId="0"/><xf numFmtId="${isCustom ? 164 : format}"/></cellXfs></styleSheet>`,
    "xl/strings.xml": `<sst>${strings}</sst>`,
    ...Object.fromEntries(
      names.map((name, at) => [`xl/s${at}.xml`, `<x:worksheet><sheetData>${sheets[name]}</sheetData></x:worksheet>`]),
    ),
  });
}

test.each([
  [0, "1.1000000000000001", "1.1"],
  [0, "1.2345E-7", "0.00000012345"],
  [0, "1.23456789012346E+22", "12345678901234600000000"],
  [0, "12345678901234567890", "12345678901234567890"],
  [9, "0.15", "0.15"],
  [14, "45351", "2024-02-29"],
  [14, "45351.5", "2024-02-29T12:00:00"],
  [14, "59", "1900-02-28"],
  [14, "61", "1900-03-01"],
  [14, "-3", "-3"],
  [31, "45351", "2024-02-29"],
  [22, "45351.999999999993", "2024-03-01T00:00:00"],
  [21, "0.55156250000000007", "13:14:15"],
  [46, "1.5", "36:00:00"],
  ["hh:mm:ss.000", "0.500001157", "12:00:00.100"],
  ['[$-412]yyyy"년" m"월"', "45351", "2024-02-29"],
  ["mmm", "45351", "2024-02-29"],
  ["00000", "420", "00420"],
  ["000\\-0000", "600001", "060-0001"],
  ['0.00" days"', "3.5", "3.5"],
  ["#,##0.00\\ [$USD];[Red]\\-#,##0", "1204.5", "1204.5"],
  ["0.00E+00", "1500", "1500"],
  ["General\\ \\m", "7", "7"],
])("with format %j the stored %s is %s", async (format, stored, expected) => {
  const bytes = workbook({ S: row(text("v")) + row(`<c s="1"><v>${stored}</v></c>`) }, { format });
  expect(await records(bytes)).toEqual([{ v: expected }]);
});

test("the 1904 date system is honoured", async () => {
  const bytes = workbook({ S: row(text("v")) + row('<c s="1"><v>43889</v></c>') }, { format: 14, date1904: 1 });
  expect(await records(bytes)).toEqual([{ v: "2024-02-29" }]);
});

test("cells keep their columns and their text, however they are stored", async () => {
  const strings = "<si><r><t>東</t></r><r><t>京_x000D_ _x005F_x0041_</t></r><rPh><t>トウキョウ</t></rPh></si>";
  const header = `<row r="2"><c r="B2" s="1"/>${["a", "b", "c"].map((name, at) => text(name).replace("<c", `<c r="${"BCD"[at]}2"`)).join("")}</row>`;
  const rows = `<row r="4"><c r="B4" t="s"><v>0</v></c><c r="D4" t="str"><f>A1</f><v>x</v></c></row>
    <row r="5"><c r="C5" t="e"><v>#N/A</v></c></row><row r="9"><c r="B9" s="1"/></row>`;
  const { items, tabular } = await read(workbook({ S: header + rows }, { strings }));
  expect(
    items.map(({ payload, position, warnings }) => [position.row, JSON.parse(payload.text), warnings?.[0].code]),
  ).toEqual([
    [4, { a: "東京\r _x0041_", b: "", c: "x" }, undefined],
    [5, { a: "", b: "#N/A", c: "" }, "CELL_ERROR"],
  ]);
  expect(tabular).toBe(true);
});

test("the first visible sheet with cells is read, the others are named, and any can be chosen", async () => {
  const sheet = (value) => row(text("v")) + row(text(value));
  const bytes = workbook({ ".old": sheet("h"), Empty: "", Lots: sheet("a"), Claims: sheet("b") });
  const { texts, warnings } = await read(bytes);
  expect([texts, warnings[0].message]).toEqual([['{"v":"a"}'], expect.stringMatching(/"Claims", ".old" \(hidden\)/)]);
  for (const choice of ["claims", 4, "4"]) expect(await records(bytes, { sheet: choice })).toEqual([{ v: "b" }]);
  await expect(read(bytes, { sheet: "Claim" })).rejects.toMatchObject(failure("SHEET_MISSING", /mean "Claims"/));
});

test("a cover sheet gives way to the table behind it", async () => {
  const table = row(text("a"), text("b")) + row(text("1"), text("2"));
  expect(await records(workbook({ About: row(text("Export")) + row(text("Monday")), Lots: table }))).toEqual([
    { a: "1", b: "2" },
  ]);
});

test("a workbook that another program wrote is read from its path", async () => {
  const { texts, items } = await read(fixture("exceljs.xlsx"), { path: fixturePath("exceljs.xlsx") });
  expect(texts).toEqual([
    '{"id":"1","name":"Müller ","zip":"00420","day":"2024-02-29","at":"2024-02-29T13:14:15","f":"2","ok":"TRUE","p":"1.1"}',
    '{"id":"2","name":"용접","zip":"00007","day":"2024-03-01","at":"","f":"","ok":"FALSE","p":"0.0000001"}',
  ]);
  expect(items[1].warnings[0].code).toBe("FORMULA_NOT_CALCULATED");
});
