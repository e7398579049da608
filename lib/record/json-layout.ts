import { MAX_DEPTH } from "./limits.ts";
import { formatPointer } from "./pointer.ts";

export interface Token {
  kind: "key" | "string" | "literal" | "punctuation" | "space" | "newline";
  text: string;
  offset: number;
  /** On the token where a member or an element begins: its JSON pointer. */
  pointer?: string;
}

const TOKEN = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|\n|[^\S\n]+|[{}[\],:]|[^\s{}[\],:"]+/g;

const MOST_INDENTS = 32;

function kindOf(text: string): Token["kind"] {
  if (text === "\n") return "newline";
  if (text.startsWith('"')) return "string";
  if ("{}[],:".includes(text)) return "punctuation";
  return text.trim() === "" ? "space" : "literal";
}

function keyOf(text: string): string {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** Splits any text as if it were JSON. The tokens add up to the text, so it serves broken and half-typed JSON too. */
export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  const open: { pointer: string; index: number | undefined }[] = [];
  let pointer = "";
  let startsMember = true;
  for (const { 0: text, index: offset } of source.matchAll(TOKEN)) {
    const token: Token = { kind: kindOf(text), text, offset };
    tokens.push(token);
    if (token.kind === "space" || token.kind === "newline") continue;
    const parent = open.at(-1);
    if (text === "}" || text === "]") open.pop();
    else if (startsMember && open.length <= MAX_DEPTH) {
      const isKey = parent !== undefined && parent.index === undefined;
      if (isKey && token.kind === "string") token.kind = "key";
      if (parent) pointer = parent.pointer + formatPointer([parent.index === undefined ? keyOf(text) : parent.index++]);
      token.pointer = pointer;
    }
    if (text === "{" || text === "[") open.push({ pointer, index: text === "[" ? 0 : undefined });
    startsMember = text === "{" || text === "[" || text === ",";
  }
  return tokens;
}

/** Indents JSON, or the start of it. Only white space changes: digits, escapes and repeated keys stay as they are. */
export function indentJson(source: string): string {
  let result = "";
  let depth = 0;
  let previous = "";
  for (const { kind, text } of tokenize(source)) {
    if (kind === "space" || kind === "newline") continue;
    const follows = previous === "{" || previous === "[";
    const closes = text === "}" || text === "]";
    if (closes) depth = Math.max(0, depth - 1);
    if (closes !== follows || previous === ",") result += `\n${"  ".repeat(Math.min(depth, MOST_INDENTS))}`;
    result += text === ":" ? ": " : text;
    if (text === "{" || text === "[") depth++;
    previous = text;
  }
  return result;
}

/** Where a plain value stands in the text, inside its quotes if it is a string. */
export function valueRange(source: string, pointer: string): [start: number, end: number] | undefined {
  const tokens = tokenize(source);
  const member = tokens.findLastIndex((token) => token.pointer === pointer);
  const value = tokens
    .slice(member)
    .find(({ kind, text }) => kind === "string" || kind === "literal" || "{[".includes(text));
  if (member === -1 || !value) return undefined;
  const quote = value.kind === "string" ? 1 : 0;
  return [value.offset + quote, value.offset + (value.kind === "punctuation" ? 0 : value.text.length - quote)];
}
