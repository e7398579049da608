import { RootlineError } from "../../base/errors.ts";
import type { Mask } from "../../base/mask.ts";
import { JsonSyntaxError, parseExact } from "../../record/exact-json.ts";
import { formatPointer, parsePointer } from "../../record/pointer.ts";
import { quote } from "./failure.ts";
import { membersOf, partsOf, textAt } from "./json-text.ts";

const SHOWN_KEYS = 12;

export function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

function syntaxProblem(text: string): string {
  if (text === "") return "it is empty";
  try {
    parseExact(text);
  } catch (error) {
    if (error instanceof JsonSyntaxError) return error.message;
  }
  return "it has a character that JSON does not allow";
}

/** The text is not quoted, since it may be records with fields that are to be redacted. */
export function notJsonError(name: string, text: string): RootlineError {
  const message = `The response from ${name} is not valid JSON: ${syntaxProblem(text)}. Check the URL. If it is another format, set response_format to that, or to "auto".`;
  return new RootlineError("RESPONSE_NOT_JSON", message);
}

/** Says what stands where the pointer leaves the document, and what the API said if it sent an error with status 200. */
function pointerError(name: string, json: string, pointer: string, mask: Mask): RootlineError {
  const steps = parsePointer(pointer);
  const parents = steps.map((_, depth) => formatPointer(steps.slice(0, depth)));
  const parent = parents.findLast((candidate) => textAt(json, candidate) !== undefined) ?? "";
  const keys = Array.from(membersOf(textAt(json, parent) ?? "").keys()).slice(0, SHOWN_KEYS);
  const found = keys.map((key) => parent + formatPointer([key])).join(", ");
  const complaint = ["/error", "/errors", "/message"]
    .map((key) => textAt(json, key))
    .find((text) => text && text !== "null");
  const parts = [
    `The response from ${name} has nothing at ${pointer}.`,
    found && `It has ${quote(found, mask)}.`,
    complaint && `It said: ${quote(complaint, mask)}.`,
    json.startsWith("[") ? "It is a list itself, so remove items_pointer." : "Check items_pointer.",
  ];
  return new RootlineError("ITEMS_POINTER_NOT_FOUND", parts.filter(Boolean).join(" "));
}

/** The text of each record in valid JSON: a list's elements, or any other value as one record. */
export function recordTexts(
  name: string,
  json: string,
  { pointer, isPaged, mask }: { pointer: string | undefined; isPaged: boolean; mask: Mask },
): Iterable<string> {
  const target = textAt(json, pointer ?? "");
  if (target === undefined) throw pointerError(name, json, pointer ?? "", mask);
  if (target === "null" && (isPaged || pointer !== undefined)) return [];
  return target.startsWith("[") ? partsOf(target) : [target];
}
