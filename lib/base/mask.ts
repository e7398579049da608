import { errorCode, type Issue, RootlineError } from "./errors.ts";

/** A value to keep out of sight, and what to show in its place. */
export interface Hidden {
  value: string;
  shownAs?: string;
}

export type Mask = (text: string) => string;

/** A longer value is known by its start, which keeps the pattern small. */
const PATTERN_CHARACTERS = 300;

/** One character as it is, percent-encoded, or escaped as in a form, JSON or a connection string. */
function characterPattern(character: string): string {
  if (/[A-Za-z\d]/.test(character)) return character;
  const hex = Buffer.from(character).toString("hex").replace(/../g, "%$&");
  const spellings = [hex.toUpperCase(), hex, JSON.stringify(character).slice(1, -1), `\\${character}`, character];
  if (character === " ") spellings.push("+");
  return `(?:${[...new Set(spellings)].map((spelling) => RegExp.escape(spelling)).join("|")})`;
}

/** Base64 spells a value in three ways, by what precedes it, as a user name does in a Basic header. */
function base64Patterns(value: string): string[] {
  const bytes = Buffer.from(value);
  if (bytes.length < 6) return [];
  return [0, 1, 2].map((shift) => {
    const encoded = Buffer.concat([Buffer.alloc(shift), bytes]).toString("base64");
    const own = encoded.slice(Math.ceil((shift * 4) / 3), Math.floor(((shift + bytes.length) * 4) / 3));
    return `${own.replaceAll("+", "[+-]").replaceAll("/", "[/_]")}(?:[\\w+/-]?={1,2})?`;
  });
}

/** A short value or a plain word also occurs inside other words, where hiding it would garble the text and betray it. */
function textPattern(value: string): string {
  const pattern = Array.from(value, characterPattern).join("");
  if (value.length < 4) return `(?<=[=:"'])${pattern}(?![\\w.])`;
  const isWord = value.length < 8 || /^[A-Za-z]{1,11}$/.test(value);
  return isWord ? `(?<=^|\\W|%\\w\\w)${pattern}(?!\\w)` : pattern;
}

function maskOne({ value, shownAs = "***" }: Hidden): Mask {
  const start = value.slice(0, PATTERN_CHARACTERS);
  const pattern = new RegExp([textPattern(start), ...base64Patterns(start)].join("|"), "g");
  const whole = value === start ? [] : [value, encodeURIComponent(value.toWellFormed())];
  return (text) =>
    whole.reduce((rest, spelling) => rest.replaceAll(spelling, () => shownAs), text).replace(pattern, () => shownAs);
}

/** Hides values in text, also where they are URL-encoded, escaped or in base64. */
export function createMask(hidden: readonly Hidden[]): Mask {
  const masks = hidden
    .map((entry) => ({ ...entry, value: entry.value.trim() }))
    .filter(({ value }, index, all) => value !== "" && all.findIndex((other) => other.value === value) === index)
    .toSorted((left, right) => right.value.length - left.value.length)
    .map(maskOne);
  return (text) => masks.reduce((rest, mask) => mask(rest), text);
}

export function maskIssue(issue: Issue, mask: Mask): Issue {
  return { ...issue, message: mask(issue.message) };
}

/** The error with its texts masked, and without its cause and other fields, which a log would print unmasked. */
export function maskError(error: unknown, mask: Mask): Error {
  if (error instanceof AggregateError && !error.message) return maskError(error.errors[0], mask);
  if (!(error instanceof Error)) return new Error(mask(String(error)));
  const texts = { message: mask(error.message), stack: mask(error.stack ?? "") };
  if (!(error instanceof RootlineError)) {
    return Object.assign(new Error(), texts, { name: error.name, code: errorCode(error) });
  }
  return Object.assign(error, texts, { cause: undefined, issues: error.issues.map((issue) => maskIssue(issue, mask)) });
}
