// Work on JSON as text, where a parse would cost too much or change its spelling.
import { MAX_DEPTH } from "./limits.ts";

export const QUOTE = 0x22;
export const BACKSLASH = 0x5c;

export function isJsonSpace(code: number): boolean {
  return code === 0x20 || code === 0x0a || code === 0x0d || code === 0x09;
}

/** The index just past the string that opens at `start`. */
function endOfString(text: string, start: number): number {
  let at = start + 1;
  while (at < text.length && text.charCodeAt(at) !== QUOTE) at += text.charCodeAt(at) === BACKSLASH ? 2 : 1;
  return at + 1;
}

/** Drops the white space between the tokens of valid JSON and touches nothing else. */
export function compactJson(text: string): string {
  let compact = "";
  let kept = 0;
  for (let at = 0; at < text.length; ) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) at = endOfString(text, at);
    else if (isJsonSpace(code)) {
      compact += text.slice(kept, at);
      kept = ++at;
    } else at++;
  }
  return compact + text.slice(kept);
}

/** The text of one member's value in a valid JSON object, exactly as written. Of a repeated key, the last wins. */
export function memberText(object: string, key: string): string {
  let found = "";
  let memberStart = object.indexOf("{") + 1;
  let colon = -1;
  let depth = 0;
  for (let at = memberStart; depth >= 0 && at < object.length; ) {
    const character = object[at];
    if (depth === 0 && character === ":") colon = at;
    else if (depth === 0 && colon > memberStart && (character === "," || character === "}")) {
      if (JSON.parse(object.slice(memberStart, colon)) === key) found = object.slice(colon + 1, at).trim();
      memberStart = at + 1;
    }
    if (character === "{" || character === "[") depth++;
    else if (character === "}" || character === "]") depth--;
    at = character === '"' ? endOfString(object, at) : at + 1;
  }
  return found;
}

function countUpTo(text: string, character: string, limit: number): number {
  let count = 0;
  for (let at = text.indexOf(character); at !== -1 && count <= limit; at = text.indexOf(character, at + 1)) count++;
  return count;
}

export function isNestedTooDeep(text: string): boolean {
  if (countUpTo(text, "{", MAX_DEPTH) + countUpTo(text, "[", MAX_DEPTH) <= MAX_DEPTH) return false;
  let depth = 0;
  for (let at = 0; at < text.length; at = text[at] === '"' ? endOfString(text, at) : at + 1) {
    if (text[at] === "}" || text[at] === "]") depth--;
    else if ((text[at] === "{" || text[at] === "[") && ++depth > MAX_DEPTH) return true;
  }
  return false;
}
