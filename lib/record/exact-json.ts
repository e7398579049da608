import { BACKSLASH, isJsonSpace, QUOTE } from "./json-text.ts";
import { MAX_DEPTH } from "./limits.ts";

/** A number as it was spelled. */
export class JsonNumber {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

/** Objects are maps because a plain object would move keys such as "10" to the front. */
export type ExactObject = Map<string, ExactJson>;
export type ExactJson = null | boolean | string | JsonNumber | ExactJson[] | ExactObject;

/** What `JSON.parse` gives. Its numbers are doubles, so it never carries a payload onward. */
export type PlainJson = null | boolean | string | number | PlainJson[] | { [key: string]: PlainJson };

/** Names the place but never quotes the text, which may hold a value that must not be shown. */
export class JsonSyntaxError extends Error {
  readonly problem: string;
  readonly offset: number;

  constructor(problem: string, offset: number) {
    super(`${problem} at character ${offset + 1}`);
    this.problem = problem;
    this.offset = offset;
  }
}

const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})/y;

class Parser {
  private readonly text: string;
  private readonly maxDepth: number;
  private readonly uniqueKeys: boolean;
  private at = 0;

  constructor(text: string, maxDepth: number, uniqueKeys: boolean) {
    this.uniqueKeys = uniqueKeys;
    this.text = text;
    this.maxDepth = maxDepth;
  }

  document(): ExactJson {
    const value = this.value(0);
    if (this.peek() !== undefined) this.fail("the end");
    return value;
  }

  private value(depth: number): ExactJson {
    switch (this.peek()) {
      case '"':
        return this.string();
      case "{":
        return this.object(depth + 1);
      case "[":
        return this.array(depth + 1);
      case "t":
        return this.word("true", true);
      case "f":
        return this.word("false", false);
      case "n":
        return this.word("null", null);
      default:
        return new JsonNumber(this.match(NUMBER, "a value"));
    }
  }

  private object(depth: number): ExactObject {
    const members: ExactObject = new Map();
    this.open(depth);
    if (this.take("}")) return members;
    do {
      if (this.peek() !== '"') this.fail("a key in double quotes");
      const start = this.at;
      const key = this.string();
      if (this.uniqueKeys && members.has(key)) throw new JsonSyntaxError("this key is given twice", start);
      if (!this.take(":")) this.fail("a colon");
      members.set(key, this.value(depth));
    } while (this.take(","));
    if (!this.take("}")) this.fail("a comma or }");
    return members;
  }

  private array(depth: number): ExactJson[] {
    const items: ExactJson[] = [];
    this.open(depth);
    if (this.take("]")) return items;
    do items.push(this.value(depth));
    while (this.take(","));
    if (!this.take("]")) this.fail("a comma or ]");
    return items;
  }

  private string(): string {
    const start = this.at++;
    let escaped = false;
    for (let code = this.text.charCodeAt(this.at); code !== QUOTE; code = this.text.charCodeAt(this.at)) {
      if (code === BACKSLASH) {
        this.match(ESCAPE, "a valid escape");
        escaped = true;
      } else if (code >= 0x20) this.at++;
      else this.fail(Number.isNaN(code) ? "a closing quote" : "a control character to be escaped");
    }
    this.at++;
    return escaped ? JSON.parse(this.text.slice(start, this.at)) : this.text.slice(start + 1, this.at - 1);
  }

  private word<Value>(spelling: string, value: Value): Value {
    if (!this.text.startsWith(spelling, this.at)) this.fail("a value");
    this.at += spelling.length;
    return value;
  }

  private open(depth: number): void {
    if (depth > this.maxDepth) throw new JsonSyntaxError(`nested deeper than ${this.maxDepth} levels`, this.at);
    this.at++;
  }

  private match(pattern: RegExp, expected: string): string {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) this.fail(expected);
    const found = this.text.slice(this.at, pattern.lastIndex);
    this.at = pattern.lastIndex;
    return found;
  }

  private peek(): string | undefined {
    while (isJsonSpace(this.text.charCodeAt(this.at))) this.at++;
    return this.text[this.at];
  }

  private take(character: string): boolean {
    if (this.peek() !== character) return false;
    this.at++;
    return true;
  }

  private fail(expected: string): never {
    const ended = this.at >= this.text.length ? "it ends early: " : "";
    throw new JsonSyntaxError(`${ended}expected ${expected}`, this.at);
  }
}

/** Parses JSON with key order and number spellings intact. Of a repeated key, the last value wins. */
export function parseExact(text: string, maxDepth: number = MAX_DEPTH): ExactJson {
  return new Parser(text, maxDepth, false).document();
}

/** Throws a `JsonSyntaxError` unless the text is valid JSON in which no object repeats a key. */
export function assertStrictJson(text: string): void {
  new Parser(text, MAX_DEPTH, true).document();
}

/** Why `JSON.parse` refused a text. Its own messages quote the text, which may be private; this gives only the place. */
export function whyNotJson(text: string): string {
  try {
    parseExact(text);
  } catch (error) {
    if (error instanceof JsonSyntaxError) return error.message;
  }
  return "it cannot be parsed";
}

/** Compact JSON, or indented by `indent` for people to read. */
export function stringifyExact(value: ExactJson, indent = "", margin = ""): string {
  if (value === null || typeof value !== "object") return JSON.stringify(value);
  if (value instanceof JsonNumber) return value.text;
  const inner = margin + indent;
  const isList = Array.isArray(value);
  const colon = indent ? ": " : ":";
  const parts = isList
    ? value.map((item) => stringifyExact(item, indent, inner))
    : Array.from(value, ([key, item]) => JSON.stringify(key) + colon + stringifyExact(item, indent, inner));
  const body = indent && parts.length > 0 ? `\n${inner}${parts.join(`,\n${inner}`)}\n${margin}` : parts.join(",");
  return isList ? `[${body}]` : `{${body}}`;
}
