import { readFile, stat } from "node:fs/promises";
import { describeError, fileError, type Issue, RootlineError } from "../base/errors.ts";
import type { Reach } from "../base/reach.ts";
import { formatPointer } from "../record/pointer.ts";
import { decodeValue } from "./document.ts";
import { placeValues } from "./place-values.ts";
import { isPlainObject } from "./validate.ts";

export interface Reference {
  kind: "secret" | "variable" | "file";
  /** The secret's or variable's name, or the file's path. */
  name: string;
  /** Where it stands in its string, from the `$` to just past the `}`. */
  start: number;
  end: number;
}

export interface ReferenceContext {
  reach: Reach;
  secret?(name: string): Promise<string | undefined>;
}

export interface Resolved<Settings> {
  settings: Settings;
  /** What the references stood for, and the pointer to the string that each was put in. */
  values: (Reference & { value: string; pointer: string })[];
}

const MAX_FILE_BYTES = 1024 * 1024;

/** An escape or a reference. Any other `${…}`, such as a template in a request body, is ordinary text. */
const TOKEN = /\$\$\{|\$\{(?:(secret|file):([^{}]*)|([A-Za-z_]\w*))\}/g;

export function referencesIn(text: string): Reference[] {
  return Array.from(text.matchAll(TOKEN))
    .filter(([token]) => token.endsWith("}"))
    .map(({ 0: token, 1: kind = "variable", 2: name, 3: variable, index }) => ({
      kind: kind as Reference["kind"],
      name: name ?? variable ?? "",
      start: index,
      end: index + token.length,
    }));
}

/** The text that a stretch without references stands for. */
export function unescapeLiteral(text: string): string {
  return text.replaceAll("$${", () => "${");
}

/** A copy of a JSON value with each string changed. Keys stay as they are. */
export function mapStrings<Value>(value: Value, change: (text: string, pointer: string) => string): Value {
  function visit(member: unknown, steps: PropertyKey[]): unknown {
    if (typeof member === "string") return change(member, formatPointer(steps));
    if (Array.isArray(member)) return member.map((item, index) => visit(item, [...steps, index]));
    if (!isPlainObject(member)) return member;
    return Object.fromEntries(Object.entries(member).map(([key, item]) => [key, visit(item, [...steps, key])]));
  }
  return visit(value, []) as Value;
}

/** Each string of a JSON value, after its pointer. */
export function stringsOf(value: unknown): [pointer: string, text: string][] {
  const strings: [string, string][] = [];
  mapStrings(value, (text, pointer) => {
    strings.push([pointer, text]);
    return text;
  });
  return strings;
}

async function fileValue(name: string, reach: Reach): Promise<string> {
  try {
    const path = await reach.file(name);
    const stats = await stat(path);
    if (!stats.isFile() || stats.size > MAX_FILE_BYTES) {
      throw new RootlineError("FILE_UNREADABLE", `${name} is not an ordinary file of at most 1 MiB. Check the path.`);
    }
    return decodeValue(await readFile(path), name);
  } catch (error) {
    throw fileError("read", name, error);
  }
}

async function lookUp({ kind, name }: Reference, { reach, secret }: ReferenceContext): Promise<string> {
  if (kind === "file") return fileValue(name, reach);
  if (kind === "secret" && !secret) {
    const message = `The secret ${name} belongs to a company, and this command runs without one. Use \${ENV_NAME} or \${file:PATH}, or add the interface as a pipeline.`;
    throw new RootlineError("SECRET_UNAVAILABLE", message);
  }
  const value = kind === "secret" ? await secret?.(name) : reach.variable(name);
  if (value !== undefined) return value;
  if (kind === "secret") throw new RootlineError("SECRET_MISSING", `The company has no secret ${name}. Set it.`);
  const message = `The environment variable ${name} is not set. Set it, or write $\${ for a literal \${.`;
  throw new RootlineError("VARIABLE_MISSING", message);
}

/**
 * Replaces the references in every string of `settings`, and reports all that fail at once, with pointers that start
 * at `base`. A value is never scanned for references itself.
 */
export async function resolveReferences<Settings>(
  settings: Settings,
  context: ReferenceContext,
  base = "",
): Promise<Resolved<Settings>> {
  const values: Resolved<Settings>["values"] = [];
  const issues: Issue[] = [];
  for (const [pointer, text] of stringsOf(settings)) {
    for (const reference of referencesIn(text)) {
      try {
        values.push({ ...reference, pointer, value: await lookUp(reference, context) });
      } catch (error) {
        if (!(error instanceof RootlineError)) throw error;
        issues.push({ code: error.code, path: base + pointer, message: describeError(error) });
      }
    }
  }
  if (issues.length > 0) {
    const count = issues.length === 1 ? "A reference" : `${issues.length} references`;
    throw new RootlineError("REFERENCE_UNRESOLVED", `${count} cannot be resolved:`, { kind: "invalid", issues });
  }
  const resolved = mapStrings(settings, (text, pointer) => {
    const own = values.filter((value) => value.pointer === pointer);
    const literals = [...own, undefined].map((next, index) => text.slice(own[index - 1]?.end ?? 0, next?.start));
    return placeValues(
      literals.map(unescapeLiteral),
      own.map(({ value }) => value),
      pointer,
    );
  });
  return { settings: resolved, values };
}
