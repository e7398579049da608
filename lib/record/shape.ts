import { type ExactJson, type ExactObject, JsonNumber } from "./exact-json.ts";
import { formatPointer, type Steps } from "./pointer.ts";

const PLAIN = String.raw`[^"\\\0-\x1f]*`;
const STRING = String.raw`"${PLAIN}(?:\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})${PLAIN})*"`;
const SCALAR = String.raw`${STRING}|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null`;

/** Bounds on the time to compile a pattern, and on the stack that matching it takes. */
const LONGEST_PATTERN = 16 * 1024;
export const LONGEST_TEXT = 32 * 1024;

function objectPattern(object: ExactObject, memberPattern: (value: ExactJson, key: string) => string): string {
  const members = Array.from(
    object,
    ([key, value]) => `${RegExp.escape(JSON.stringify(key))}: ?${memberPattern(value, key)}`,
  );
  return String.raw`\{${members.join(", ?")}\}`;
}

/** The pattern for values laid out like this one. It adds the pointer of each group that it opens to `captured`. */
function patternOf(value: ExactJson, pointer: string, wanted: readonly string[], captured: string[]): string {
  if (value instanceof Map) {
    return objectPattern(value, (member, key) => patternOf(member, pointer + formatPointer([key]), wanted, captured));
  }
  if (Array.isArray(value)) {
    return String.raw`\[(?:${patternOf(value[0] ?? null, "", [], [])}(?:, ?(?![ \]])|(?=\])))*\]`;
  }
  if (!wanted.includes(pointer)) return `(?:${SCALAR})`;
  captured.push(pointer);
  return `(${SCALAR})`;
}

/** Matches objects laid out like this one, with a group for each member's value. Undefined when it is too large. */
export function membersPattern(sample: ExactObject): RegExp | undefined {
  const source = objectPattern(sample, (value) => `(${patternOf(value, "", [], [])})`);
  return source.length > LONGEST_PATTERN ? undefined : new RegExp(`^${source}$`);
}

/**
 * The keys of one record, in their order, as a regular expression. Most records of a source share them, and one match
 * proves a text to be valid JSON and finds its fields in a fraction of the time that parsing takes.
 */
export class Shape<Field> {
  private readonly pattern: RegExp;
  private readonly groups: Map<Field, number>;

  private constructor(pattern: RegExp, groups: Map<Field, number>) {
    this.pattern = pattern;
    this.groups = groups;
  }

  /** Undefined when the sample is too large, or one of the fields is no scalar in it or lies in a list. */
  static of<Field>(sample: ExactJson, fields: Map<Field, Steps>): Shape<Field> | undefined {
    const wanted = Array.from(fields.values(), formatPointer);
    const captured: string[] = [];
    const source = patternOf(sample, "", wanted, captured);
    if (source.length > LONGEST_PATTERN || !wanted.every((pointer) => captured.includes(pointer))) return undefined;
    const groups = Array.from(fields, ([field, steps]) => [field, captured.indexOf(formatPointer(steps)) + 1] as const);
    return new Shape(new RegExp(`^${source}$`), new Map(groups));
  }

  match(text: string): RegExpExecArray | null {
    return text.length > LONGEST_TEXT ? null : this.pattern.exec(text);
  }

  /** The value of one of the fields in a match. */
  valueIn(match: RegExpExecArray, field: Field): ExactJson {
    const spelling = match[this.groups.get(field) ?? -1] ?? "null";
    if (spelling[0] === '"') return spelling.includes("\\") ? JSON.parse(spelling) : spelling.slice(1, -1);
    if (spelling === "null") return null;
    return spelling === "true" || spelling === "false" ? spelling === "true" : new JsonNumber(spelling);
  }
}
