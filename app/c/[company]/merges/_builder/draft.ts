import { type ExactJson, type ExactObject, parseExact, stringifyExact } from "../../../../../lib/record/exact-json.ts";
import { exactAt, matchColumn } from "../../../../../lib/record/pointer.ts";
import type { Choice } from "./choices.ts";

/**
 * The interface's text as the form sees it. The text is the only state, so the two views cannot disagree, and what
 * the form has no control for stays as it was typed.
 */
export interface Draft {
  document: ExactObject;
  merge: ExactObject;
  inputs: ExactObject[];
}

/** Makes a change to the parts of the present draft, and writes the text anew. */
export type Edit = (change: () => void) => void;

/** Undefined while the text is not JSON with a list of inputs. */
export function readDraft(text: string): Draft | undefined {
  try {
    const document = parseExact(text);
    const merge = exactAt(document, ["driver", "merge"]);
    const inputs = exactAt(document, ["driver", "merge", "inputs"]);
    const isSound = document instanceof Map && merge instanceof Map && Array.isArray(inputs);
    return isSound && inputs.every((input) => input instanceof Map) ? { document, merge, inputs } : undefined;
  } catch {
    return undefined;
  }
}

export function writeDraft({ document }: Draft): string {
  return stringifyExact(document, "  ");
}

export function textOf(value: ExactJson | undefined): string {
  return typeof value === "string" ? value : "";
}

export function keysOf(input: ExactObject): string[] {
  const paths = input.get("key_paths");
  return Array.isArray(paths) ? paths.map(textOf) : [];
}

/** Sets a key, or removes it for a value that says nothing. */
export function put(object: ExactObject, key: string, value: ExactJson): void {
  const isEmpty = value instanceof Map ? value.size === 0 : Array.isArray(value) ? value.length === 0 : !value;
  if (isEmpty) object.delete(key);
  else object.set(key, value);
}

export type Mode = "join" | "dedupe" | "union";

export function modeOf({ merge }: Draft): Mode {
  if (merge.get("mode") !== "union") return "join";
  return merge.get("dedupe") === true ? "dedupe" : "union";
}

/** Also removes the settings that the new mode would refuse. */
export function setMode({ merge, inputs }: Draft, mode: Mode): void {
  merge.set("mode", mode === "join" ? "join" : "union");
  put(merge, "dedupe", mode === "dedupe");
  if (mode !== "dedupe") merge.delete("keep");
  for (const input of inputs) {
    if (mode !== "join") input.delete("collect");
    if (mode === "union") input.delete("key_paths");
  }
}

/** A new input takes the key of the first one, if it has fields of those names. */
export function addInput({ inputs }: Draft, { name, fields }: Choice): void {
  const paths = fields.map(({ path }) => path);
  const keys = (inputs[0] ? keysOf(inputs[0]) : []).map((key) => matchColumn(key, paths) ?? "");
  const input: ExactObject = new Map([["pipeline", name]]);
  put(input, "key_paths", keys.includes("") ? [] : keys);
  inputs.push(input);
}
