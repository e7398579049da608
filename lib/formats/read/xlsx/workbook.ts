import { posix } from "node:path";
import { suggest } from "../../../interface/validate.ts";
import type { Zip } from "../packed/zip.ts";
import type { Reading } from "../reading.ts";
import type { XmlHandler } from "../xml/parser.ts";
import { type NumberFormat, numberFormat } from "./number-format.ts";
import { parsePart, StringItem, tagsOf } from "./part.ts";

/** A workbook keeps each distinct text once, in a list that any cell may point into, so the list stays in memory. */
const MAX_SHARED_BYTES = 512 * 1024 * 1024;
const BYTES_PER_STRING = 32;

export interface Sheet {
  name: string;
  path: string;
  isHidden: boolean;
}

export interface Workbook {
  sheets: Sheet[];
  strings: string[];
  /** By the index of a cell's style. */
  formats: NumberFormat[];
}

/** The parts that one part refers to. */
async function relationsOf(
  zip: Zip,
  path: string,
  reading: Reading,
): Promise<{ id: string; type: string; path: string }[]> {
  const folder = posix.dirname(path);
  const tags = await tagsOf(
    zip,
    posix.join(folder, "_rels", `${posix.basename(path)}.rels`),
    ["Relationship"],
    reading,
  );
  return tags.map(({ attributes: { Id = "", Type = "", Target = "" } }) => ({
    id: Id,
    type: posix.basename(Type),
    path: posix.resolve("/", folder, Target).slice(1),
  }));
}

async function sharedStrings(zip: Zip, path: string, reading: Reading): Promise<string[]> {
  const strings: string[] = [];
  const item = new StringItem();
  let size = 0;
  const handler: XmlHandler = {
    open: (name) => item.open(name),
    text: (text) => item.add(text),
    close(name) {
      item.close(name);
      if (name === "si") size += BYTES_PER_STRING + (strings[strings.push(item.take()) - 1]?.length ?? 0);
    },
  };
  for await (const _ of parsePart(zip, path, handler, reading)) {
    if (size <= MAX_SHARED_BYTES) continue;
    const limit = `over the limit of ${MAX_SHARED_BYTES / 2 ** 20} MiB`;
    throw reading.failure("FILE_TOO_LARGE", `its distinct texts are ${limit}. Save the sheet as CSV.`);
  }
  return strings;
}

async function cellFormats(zip: Zip, path: string, isFrom1904: boolean, reading: Reading): Promise<NumberFormat[]> {
  const tags = await tagsOf(zip, path, ["numFmt", "xf"], reading);
  const custom = tags.filter(({ parent }) => parent === "numFmts");
  const codes = new Map(custom.map(({ attributes }) => [attributes.numFmtId, attributes.formatCode]));
  return tags
    .filter(({ parent }) => parent === "cellXfs")
    .map(({ attributes: { numFmtId } }) => numberFormat(Number(numFmtId), codes.get(numFmtId), isFrom1904));
}

export async function openWorkbook(zip: Zip, reading: Reading): Promise<Workbook> {
  const path = "xl/workbook.xml";
  const relations = await relationsOf(zip, path, reading);
  const tags = await tagsOf(zip, path, ["sheet", "workbookPr"], reading);
  const isFrom1904 = tags.some(({ attributes }) => /^(1|true)$/.test(attributes.date1904 ?? ""));
  const sheets = tags.flatMap(({ attributes }) => {
    const id = Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1];
    const part = relations.find((relation) => relation.id === id && relation.type === "worksheet");
    return part
      ? { name: attributes.name ?? "", path: part.path, isHidden: /hidden/i.test(attributes.state ?? "") }
      : [];
  });
  const [strings, styles] = ["sharedStrings", "styles"].map((wanted) => relations.find(({ type }) => type === wanted));
  return {
    sheets,
    strings: strings ? await sharedStrings(zip, strings.path, reading) : [],
    formats: styles ? await cellFormats(zip, styles.path, isFrom1904, reading) : [],
  };
}

/** The sheet that the `sheet` option names. A name wins over a number. */
export function sheetNamed(wanted: string | number, sheets: Sheet[], reading: Reading): Sheet {
  const fold = (name: string): string => name.trim().toLowerCase();
  const sheet =
    (typeof wanted === "number" ? sheets[wanted - 1] : sheets.find(({ name }) => name === wanted)) ??
    sheets.find(({ name }) => fold(name) === fold(String(wanted))) ??
    sheets[Number(wanted) - 1];
  if (sheet) return sheet;
  const names = sheets.map(({ name }) => name);
  throw reading.failure("SHEET_MISSING", `it has no sheet ${JSON.stringify(wanted)}.${suggest(String(wanted), names)}`);
}
