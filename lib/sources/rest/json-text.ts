import { isArrayIndex, parsePointer } from "../../record/pointer.ts";

// These functions cut values out of JSON that is known to be valid, and leave each value's text as it was.

const QUOTE = 0x22;
const BACKSLASH = 0x5c;

function endOfString(json: string, start: number): number {
  let at = start + 1;
  while (json.charCodeAt(at) !== QUOTE) at += json.charCodeAt(at) === BACKSLASH ? 2 : 1;
  return at;
}

/** The elements of an array, or an object's keys and values in turn. */
export function* partsOf(json: string): Generator<string> {
  let depth = 0;
  let start = 1;
  for (let at = 1; at < json.length - 1; at++) {
    const character = json[at];
    if (character === '"') at = endOfString(json, at);
    else if (character === "{" || character === "[") depth++;
    else if (character === "}" || character === "]") depth--;
    else if (depth === 0 && (character === "," || character === ":")) {
      yield json.slice(start, at).trim();
      start = at + 1;
    }
  }
  const last = json.slice(start, -1).trim();
  if (last) yield last;
}

/** An object's members. Of a repeated key, the last value wins. Any other value has none. */
export function membersOf(json: string): Map<string, string> {
  const members = new Map<string, string>();
  if (!json.startsWith("{")) return members;
  const parts = partsOf(json);
  for (const key of parts) members.set(JSON.parse(key), parts.next().value);
  return members;
}

/** The text of the value at a pointer. `json` has no white space around it. */
export function textAt(json: string, pointer: string): string | undefined {
  let value: string | undefined = json;
  for (const step of parsePointer(pointer)) {
    if (value === undefined) break;
    if (!value.startsWith("[")) value = membersOf(value).get(step);
    else value = isArrayIndex(step) ? partsOf(value).drop(Number(step)).next().value : undefined;
  }
  return value;
}
