import { type ExactJson, JsonNumber, parseExact } from "../../record/exact-json.ts";
import type { Alterations } from "./alterations.ts";
import { MAX_ROW_DEPTH, type Rows, type WriteContext } from "./writer.ts";
import { NOT_XML, underscoreEscape, XML_DECLARATION, xmlText } from "./xml-text.ts";

/** Letters that every edition of XML 1.0 allows in a name: Latin, the core of Greek and Cyrillic, kana, Han, Hangul. */
const LETTERS = "A-Za-z_À-ÖØ-öø-ıĴ-ľŁ-ňŊ-žΑ-ΡΣ-ώЁ-ЌЎ-яё-ќў-ҁぁ-ゔァ-ヺ一-龥가-힣";
const NOT_IN_NAME = new RegExp(`^[^${LETTERS}]|[^${LETTERS}\\d.ー-]`, "g");

/** No other key comes out as this. */
const EMPTY_KEY = "_x005F_";

function elementName(key: string, alterations: Alterations): string {
  const name = underscoreEscape(key, NOT_IN_NAME) || EMPTY_KEY;
  if (name !== key) alterations.note("NAME_ESCAPED", `"${key}" is <${name}>`);
  return name;
}

function element(name: string, value: ExactJson, alterations: Alterations): string {
  if (value === null) return `<${name} xsi:nil="true"/>`;
  let content = "";
  if (typeof value === "string") content = xmlText(alterations.escape(value, name, NOT_XML));
  else if (typeof value === "boolean") content = String(value);
  else if (value instanceof JsonNumber) content = value.text;
  else if (Array.isArray(value)) for (const item of value) content += element("item", item, alterations);
  else for (const [key, member] of value) content += element(elementName(key, alterations), member, alterations);
  return `<${name}>${content}</${name}>`;
}

export async function* writeXml(rows: Rows, { alterations }: WriteContext): AsyncGenerator<string> {
  yield `${XML_DECLARATION}<records xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">\n`;
  for await (const batch of rows) {
    yield batch.map((text) => `${element("record", parseExact(text, MAX_ROW_DEPTH), alterations)}\n`).join("");
  }
  yield "</records>\n";
}
