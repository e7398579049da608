import type { Issue } from "../../base/errors.ts";
import { type ExactJson, parseExact } from "../../record/exact-json.ts";
import { isPointer } from "../../record/pointer.ts";
import { walkFields } from "../../record/profile.ts";

const RECORDS_NAME = /\/(?:data|results?|records|rows|value|hits|entries|elements|features|content|nodes|edges)$/i;
const ASIDE_NAME = /\/(?:_?links|errors|warnings|included|columns|fields|facets|_?meta(?:data)?)(?:\/|$)/i;

export function parsedJson(text: string): ExactJson | undefined {
  try {
    return parseExact(text);
  } catch {
    return undefined;
  }
}

/** The start of a JSON document as a whole one: cut at its last comma, with all that was open there closed. */
function closedStart(start: string): string {
  let closers = "";
  let cut = { at: 0, closers };
  for (const { 0: token, index } of start.matchAll(/"(?:[^"\\]|\\.?)*"?|[[\]{},]/g)) {
    if (token === ",") cut = { at: index, closers };
    else if (token === "[" || token === "{") closers = (token === "[" ? "]" : "}") + closers;
    else if (token === "]" || token === "}") closers = closers.slice(1);
  }
  return start.slice(0, cut.at) + cut.closers;
}

/**
 * Where a JSON object holds its list of records, judged from its text or the start of it. Undefined when it looks like
 * a record itself. A choice among several lists is reported.
 */
export function findItemsPointer(text: string, warn: (issue: Issue) => void): string | undefined {
  const document = parsedJson(text) ?? parsedJson(closedStart(text.slice(0, 256 * 1024)));
  if (!(document instanceof Map)) return undefined;
  const lists: { path: string; length: number; isNamed: boolean }[] = [];
  walkFields(document, (path, value, isListed) => {
    if (isListed || !Array.isArray(value) || !isPointer(path) || ASIDE_NAME.test(path)) return;
    // An order has an id and items, and is one record.
    const isNamed = RECORDS_NAME.test(path) || (/\/items$/i.test(path) && !document.has("id"));
    const holdsObjects = value[0] instanceof Map || (value.length === 0 && document.size <= 2);
    if (isNamed || (holdsObjects && !document.has("id"))) lists.push({ path, length: value.length, isNamed });
  });
  const [best, ...others] = lists.sort(
    (left, right) => Number(right.isNamed) - Number(left.isNamed) || right.length - left.length,
  );
  if (best && others.length > 0) {
    const paths = others.slice(0, 5).map(({ path }) => path);
    const message = `The records were taken from ${best.path}. For those at ${paths.join(" or ")}, set items_pointer.`;
    warn({ code: "ITEMS_POINTER_GUESSED", path: null, message });
  }
  return best?.path;
}
