import { distance } from "fastest-levenshtein";
import { z } from "zod";
import { type Issue, RootlineError } from "../base/errors.ts";
import { formatPointer } from "../record/pointer.ts";

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** " Did you mean …?" when one of the choices is near the word, else a list of them all. */
export function suggest(word: string, choices: readonly string[]): string {
  const gap = (choice: string): number => distance(word.slice(0, 100).toLowerCase(), choice.toLowerCase());
  const [nearest] = choices.toSorted((left, right) => gap(left) - gap(right));
  if (nearest === undefined) return "";
  return gap(nearest) <= Math.max(2, nearest.length / 3)
    ? ` Did you mean "${nearest}"?`
    : ` Use one of: ${choices.join(", ")}.`;
}

const TYPE_NAMES: Record<string, string> = {
  string: "text in quotes",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
  array: "a list",
  object: "an object",
  record: "an object",
};

/** Messages never repeat the value, which may be a password in the wrong place. */
function messageFor(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case "invalid_type": {
      const wanted = TYPE_NAMES[issue.expected] ?? issue.expected;
      if (issue.input === undefined) return `It is missing. Add it as ${wanted}.`;
      const isUnquoted = issue.expected === "string" && ["number", "boolean"].includes(typeof issue.input);
      if (isUnquoted)
        return `It must be text, but without quotes it is read as a ${typeof issue.input}. Put quotes around it.`;
      return `It must be ${wanted}.`;
    }
    case "invalid_value": {
      const problem = issue.input === undefined ? "It is missing." : "It is not a known value.";
      return problem + suggest(String(issue.input ?? " ".repeat(100)), issue.values.map(String));
    }
    case "too_small":
      return issue.origin === "number" && issue.inclusive ? `It must be ${issue.minimum} or more.` : undefined;
    case "too_big":
      if (issue.origin === "string") return `It is over the limit of ${issue.maximum} characters. Shorten it.`;
      return issue.origin === "number" && issue.inclusive ? `It must be ${issue.maximum} or less.` : undefined;
    case "unrecognized_keys": {
      const known = issue.inst instanceof z.ZodObject ? Object.keys(issue.inst.shape) : [];
      return issue.keys.map((key) => `This key is not known.${suggest(key, known)}`).join("\n");
    }
    default:
      return undefined;
  }
}

function toIssues(issue: z.core.$ZodIssue, base: PropertyKey[]): Issue[] {
  const at = (...more: string[]): string | null => formatPointer([...base, ...issue.path, ...more]) || null;
  if (issue.code === "unrecognized_keys") {
    const messages = issue.message.split("\n");
    return issue.keys.map((key, index) => ({ code: "UNKNOWN_KEY", path: at(key), message: messages[index] ?? "" }));
  }
  const code = issue.code === "custom" ? issue.params?.code : undefined;
  return [{ code: code ?? "INVALID_VALUE", path: at(), message: issue.message }];
}

export type Validated<Value> = { value: Value; issues?: undefined } | { value?: undefined; issues: Issue[] };

/** Gives the value, or all of its problems with pointers that start at `base`. */
export function validate<Value>(schema: z.ZodType<Value>, input: unknown, base: PropertyKey[] = []): Validated<Value> {
  const result = schema.safeParse(input, { error: messageFor });
  return result.success
    ? { value: result.data }
    : { issues: result.error.issues.flatMap((issue) => toIssues(issue, base)) };
}

/** The error for something that failed validation. `subject` is a file name, or words such as "The interface". */
export function invalid(subject: string, issues: Issue[]): RootlineError {
  const problems = issues.length === 1 ? "a problem" : `${issues.length} problems`;
  return new RootlineError("VALIDATION_FAILED", `${subject} has ${problems}:`, { kind: "invalid", issues });
}

export function validateOrThrow<Value>(schema: z.ZodType<Value>, input: unknown, subject: string): Value {
  const result = validate(schema, input);
  if (result.issues) throw invalid(subject, result.issues);
  return result.value;
}
