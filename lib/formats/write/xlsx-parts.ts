import { XML_DECLARATION } from "./xml-text.ts";

const SCHEMAS = "http://schemas.openxmlformats.org";
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
export const MAIN_NAMESPACE = `${SCHEMAS}/spreadsheetml/2006/main`;

/** Excel keeps this many digits of a number, and turns the rest into zeros. */
export const MAX_DIGITS = 15;

export const TEXT_STYLE = 1;
export const HEADER_STYLE = 2;

/** The style of whole numbers. Each one after it shows one more decimal. */
export const FIRST_NUMBER_STYLE = 3;

const GENERAL_FORMAT = 0;
const TEXT_FORMAT = 49;
const FIRST_CUSTOM_FORMAT = 164;

function list(name: string, items: string[]): string {
  return `<${name} count="${items.length}">${items.join("")}</${name}>`;
}

function style(format: number, font = 0): string {
  return `<xf numFmtId="${format}" fontId="${font}" fillId="0" borderId="0" applyNumberFormat="1" applyFont="1"/>`;
}

function styles(): string {
  const codes = Array.from({ length: MAX_DIGITS }, (_, places) => (places === 0 ? "0" : `0.${"0".repeat(places)}`));
  const formats = codes.map(
    (code, index) => `<numFmt numFmtId="${FIRST_CUSTOM_FORMAT + index}" formatCode="${code}"/>`,
  );
  const fonts = ["", "<b/>"].map((weight) => `<font>${weight}<sz val="11"/><name val="Calibri"/></font>`);
  const fills = ["none", "gray125"].map((pattern) => `<fill><patternFill patternType="${pattern}"/></fill>`);
  const numberStyles = codes.map((_, index) => style(FIRST_CUSTOM_FORMAT + index));
  const lists = [
    list("numFmts", formats),
    list("fonts", fonts),
    list("fills", fills),
    list("borders", ["<border/>"]),
    list("cellStyleXfs", [style(GENERAL_FORMAT)]),
    list("cellXfs", [style(GENERAL_FORMAT), style(TEXT_FORMAT), style(TEXT_FORMAT, 1), ...numberStyles]),
    list("cellStyles", ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']),
  ];
  return `<styleSheet xmlns="${MAIN_NAMESPACE}">${lists.join("")}</styleSheet>`;
}

function relationships(targets: [type: string, path: string][]): string {
  const entries = targets.map(
    ([type, path], index) => `<Relationship Id="rId${index + 1}" Type="${RELATIONS}/${type}" Target="${path}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${entries.join("")}</Relationships>`;
}

function contentTypes(sheetPaths: string[]): string {
  const part = (path: string, type: string): string =>
    `<Override PartName="/xl/${path}" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`;
  const entries = [
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
    '<Default Extension="xml" ContentType="application/xml"/>',
    part("workbook.xml", "sheet.main"),
    part("styles.xml", "styles"),
    ...sheetPaths.map((path) => part(path, "worksheet")),
  ];
  return `<Types xmlns="${SCHEMAS}/package/2006/content-types">${entries.join("")}</Types>`;
}

/** The files of a workbook other than its sheets, whose paths are given from `xl/`. */
export function workbookParts(sheetPaths: string[]): [path: string, xml: string][] {
  const sheets = sheetPaths.map((_, index) => {
    const number = index + 1;
    return `<sheet name="Records${index === 0 ? "" : ` ${number}`}" sheetId="${number}" r:id="rId${number}"/>`;
  });
  const parts = {
    "[Content_Types].xml": contentTypes(sheetPaths),
    "_rels/.rels": relationships([["officeDocument", "xl/workbook.xml"]]),
    "xl/workbook.xml": `<workbook xmlns="${MAIN_NAMESPACE}" xmlns:r="${RELATIONS}"><bookViews><workbookView/></bookViews><sheets>${sheets.join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": relationships([
      ...sheetPaths.map((path): [string, string] => ["worksheet", path]),
      ["styles", "styles.xml"],
    ]),
    "xl/styles.xml": styles(),
  };
  return Object.entries(parts).map(([path, xml]) => [path, XML_DECLARATION + xml]);
}
