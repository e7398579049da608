import type { Issue } from "../../../../lib/base/errors.ts";
import {
  assertStrictJson,
  type ExactJson,
  JsonSyntaxError,
  type PlainJson,
  parseExact,
  stringifyExact,
} from "../../../../lib/record/exact-json.ts";
import { parsePointer, plainAt } from "../../../../lib/record/pointer.ts";

/** A JSON text as a form sees it. The text is the only state, so the form and the JSON editor cannot disagree. */
export interface Draft {
  /** Null counts as unset, as it does in an interface. */
  get(pointer: string): PlainJson | undefined;
  /** Undefined removes the key. */
  set(pointer: string, value: PlainJson | undefined): void;
  issues: Issue[];
}

function withValue(parent: ExactJson | undefined, [key, ...rest]: string[], value?: ExactJson): ExactJson | undefined {
  if (key === undefined) return value;
  if (value === undefined && !(parent instanceof Map)) return parent;
  const members = parent instanceof Map ? parent : new Map<string, ExactJson>();
  const member = withValue(members.get(key), rest, value);
  if (member === undefined) members.delete(key);
  else members.set(key, member);
  return members;
}

/** The text with one value changed. All other numbers keep their digits. */
export function edited(text: string, pointer: string, value: PlainJson | undefined): string {
  const exact = value === undefined ? undefined : parseExact(JSON.stringify(value));
  return stringifyExact(withValue(parseExact(text), parsePointer(pointer), exact) ?? null, "  ");
}

/** Why a text cannot be shown as a form. */
export function syntaxProblem(text: string): { offset: number; message: string } | undefined {
  try {
    assertStrictJson(text);
  } catch (error) {
    if (!(error instanceof JsonSyntaxError)) throw error;
    const line = text.slice(0, error.offset).split("\n").length;
    return { offset: error.offset, message: `It is not valid JSON in line ${line}: ${error.problem}.` };
  }
  return text.trimStart().startsWith("{") ? undefined : { offset: 0, message: "An interface is a JSON object." };
}

export function readerOf(text: string): Draft["get"] {
  const document: PlainJson = syntaxProblem(text) ? {} : JSON.parse(text);
  return (pointer) => plainAt(document, parsePointer(pointer)) ?? undefined;
}

export function draftOf(text: string, setText: (change: (text: string) => string) => void, issues: Issue[]): Draft {
  return { get: readerOf(text), set: (pointer, value) => setText((now) => edited(now, pointer, value)), issues };
}

export function listAt({ get }: Pick<Draft, "get">, pointer: string): string[] {
  const value = get(pointer);
  return Array.isArray(value) ? value.map(String) : [];
}

export function kindOf({ get }: Pick<Draft, "get">): string {
  return String(get("/driver/kind") ?? "jsonl");
}

export function readsFiles(draft: Pick<Draft, "get">): boolean {
  return draft.get("/driver/upload") !== undefined || draft.get("/driver/input") !== undefined;
}
