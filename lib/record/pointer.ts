import type { ExactJson, PlainJson } from "./exact-json.ts";

/** The unescaped steps of an RFC 6901 pointer. */
export type Steps = readonly string[];

export function isPointer(text: string): boolean {
  return text.startsWith("/") && text === text.trim() && !/~(?![01])/.test(text);
}

export function parsePointer(pointer: string): string[] {
  return pointer
    .split("/")
    .slice(1)
    .map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));
}

export function formatPointer(steps: readonly PropertyKey[]): string {
  return steps.map((step) => `/${String(step).replaceAll("~", "~0").replaceAll("/", "~1")}`).join("");
}

/** Whether `pointer` is `parent` or lies below it. */
export function isWithin(pointer: string, parent: string): boolean {
  return pointer === parent || pointer.startsWith(`${parent}/`);
}

export function isArrayIndex(step: string): boolean {
  return /^(?:0|[1-9]\d*)$/.test(step);
}

export function exactAt(root: ExactJson, steps: Steps): ExactJson | undefined {
  let value: ExactJson | undefined = root;
  for (const step of steps) {
    if (value instanceof Map) value = value.get(step);
    else value = Array.isArray(value) && isArrayIndex(step) ? value[Number(step)] : undefined;
  }
  return value;
}

export function plainAt(root: PlainJson, steps: Steps): PlainJson | undefined {
  let value: PlainJson | undefined = root;
  for (const step of steps) {
    if (typeof value !== "object" || value === null) return undefined;
    if (Array.isArray(value)) value = isArrayIndex(step) ? value[Number(step)] : undefined;
    else value = Object.hasOwn(value, step) ? value[step] : undefined;
  }
  return value;
}

function foldColumn(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_]+/g, "");
}

/** The one column that `name` can mean when letter case, spaces and underscores are set aside. */
export function matchColumn(name: string, columns: readonly string[]): string | undefined {
  if (columns.includes(name)) return name;
  const wanted = foldColumn(name);
  const matches = columns.filter((column) => foldColumn(column) === wanted);
  return matches.length === 1 ? matches[0] : undefined;
}
