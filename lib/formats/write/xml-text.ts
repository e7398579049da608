import { hexCode } from "./alterations.ts";

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';

/** Characters that XML 1.0 cannot hold, not even as references. */
export const NOT_XML = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

const REFERENCES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;" };

/** Text between tags. A parser would turn a bare carriage return into a line feed. */
export function xmlText(text: string): string {
  return text.replace(/[&<>\r]/g, (character) => REFERENCES[character] ?? character);
}

/** Spells what a global pattern matches as `_xHHHH_`, the way of SQL/XML and Excel. It can be undone. */
export function underscoreEscape(text: string, unwritable: RegExp): string {
  return text
    .replace(/_(?=x[\dA-Fa-f]{4})/g, "_x005F_")
    .replace(unwritable, (match) => match.replace(/[\s\S]/g, (unit) => `_x${hexCode(unit).toUpperCase()}_`));
}
