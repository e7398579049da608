import { isUtf8 } from "node:buffer";
import { createReadStream } from "node:fs";
import { buffer } from "node:stream/consumers";
import { describeError, fileError, RootlineError } from "../base/errors.ts";
import { fitsDouble } from "../record/canonical.ts";
import { assertStrictJson, JsonSyntaxError } from "../record/exact-json.ts";
import { EXACT_NUMBER_KEY } from "../record/json-schema.ts";
import { isPlainObject } from "./validate.ts";

export const MAX_DOCUMENT_BYTES = 4 * 1024 * 1024;

function unreadable(name: string, problem: string): RootlineError {
  return new RootlineError("DOCUMENT_UNREADABLE", `${name} ${problem}.`, { kind: "invalid" });
}

/** Settings files start with an ASCII character, so a zero byte beside it gives UTF-16 away even without a mark. */
function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : "utf-8";
}

function decode(bytes: Buffer, name: string): string {
  if (bytes.length > MAX_DOCUMENT_BYTES) {
    throw unreadable(name, `is over the limit of ${MAX_DOCUMENT_BYTES / 2 ** 20} MiB for a settings file`);
  }
  const encoding = encodingOf(bytes);
  const text = new TextDecoder(encoding).decode(bytes);
  if (encoding !== "utf-8" || isUtf8(bytes)) return text;
  throw unreadable(name, `is neither UTF-8 nor UTF-16 at ${placeOf(text, text.indexOf("\uFFFD"))}. Save it as UTF-8`);
}

/** The text of a settings file, however an editor saved it: with or without a mark, in UTF-8 or UTF-16. */
export function decodeDocument(bytes: Buffer, name: string): string {
  return decode(bytes, name).replace(/\r\n?/g, "\n");
}

/** The text of a file that holds one value, such as a password, without the line ends and blank lines after it. */
export function decodeValue(bytes: Buffer, name: string): string {
  const text = decode(bytes, name);
  const lastLineEnd = text.trimEnd().length;
  return text.slice(0, lastLineEnd) + text.slice(lastLineEnd).split(/[\r\n]/, 1)[0];
}

export async function readDocumentText(path: string): Promise<string> {
  const bytes = await buffer(createReadStream(path, { end: MAX_DOCUMENT_BYTES })).catch((error: unknown) => {
    throw fileError("read", path, error);
  });
  return decodeDocument(bytes, path);
}

function placeOf(text: string, offset: number): string {
  const lines = text.slice(0, offset).split("\n");
  return `line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}`;
}

/** What a parser's own words do not tell: the habit that is the likely cause of an error at this place. */
function hintAt(text: string, offset: number, syntax: "JSON" | "YAML"): string {
  const [before, after] = [text.slice(0, offset), text.slice(offset)];
  const line = before.slice(before.lastIndexOf("\n") + 1) + after.split("\n", 1)[0];
  if (line.startsWith("```")) return ". Remove the ``` lines around it";
  if (syntax === "YAML") return /:\u00A0|^ *\u00A0/.test(line) ? ". Replace the no-break space on that line" : "";
  if (after.startsWith("\u00A0")) return ". Replace the no-break space there";
  if (/^(?:\/[/*]|#)/.test(after)) return ". JSON has no comments, so remove it or use YAML";
  return /^[\]}]/.test(after) && before.trimEnd().endsWith(",") ? ". Remove the comma before it" : "";
}

/** In an interface's `schema`, a number that a double would change becomes text, in a form that survives storing. */
function keepDigits(value: unknown, spelling = ""): unknown {
  const isNumber = typeof value === "number" && /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/.test(spelling);
  return isNumber && !fitsDouble(spelling) ? { [EXACT_NUMBER_KEY]: spelling } : value;
}

function parseJson(text: string, name: string): unknown {
  try {
    assertStrictJson(text);
  } catch (error) {
    if (!(error instanceof JsonSyntaxError)) throw error;
    const { offset, problem } = error;
    throw unreadable(name, `is not valid JSON at ${placeOf(text, offset)}: ${problem}${hintAt(text, offset, "JSON")}`);
  }
  const document: unknown = JSON.parse(text);
  if (!isPlainObject(document) || !isPlainObject(document.schema)) return document;
  const exact = JSON.parse(text, (_, value: unknown, context?: { source?: string }) =>
    keepDigits(value, context?.source),
  );
  return { ...document, schema: exact.schema };
}

async function parseYaml(text: string, name: string): Promise<unknown> {
  const { isPair, parseDocument: parse, visit, YAMLParseError } = await import("yaml");
  try {
    // Pretty errors quote the line, which may hold a password.
    const document = parse(text, { prettyErrors: false, merge: true, logLevel: "error" });
    if (document.errors.length > 0) throw document.errors[0];
    visit(document, {
      Scalar(role, scalar, [, , topPair]) {
        const isInSchema = isPair(topPair) && String(topPair.key) === "schema";
        if (isInSchema && role !== "key") scalar.value = keepDigits(scalar.value, scalar.source);
      },
      Alias(_, alias, parents) {
        const anchored = alias.resolve(document);
        if (anchored && parents.includes(anchored)) throw new Error(`the alias *${alias.source} holds itself`);
      },
    });
    return document.toJS();
  } catch (error) {
    const problem = describeError(error);
    if (!(error instanceof YAMLParseError)) throw unreadable(name, `is not valid YAML: ${problem}`);
    const [offset] = error.pos;
    throw unreadable(name, `is not valid YAML at ${placeOf(text, offset)}: ${problem}${hintAt(text, offset, "YAML")}`);
  }
}

/** Parses JSON or YAML. The name's ending decides; without one, JSON is what starts with a brace. */
export async function parseDocument(text: string, name: string): Promise<unknown> {
  if (text.trim() === "") throw unreadable(name, "is empty");
  const isJson = /\.json$/i.test(name) || (!/\.ya?ml$/i.test(name) && text.trimStart().startsWith("{"));
  return isJson ? parseJson(text, name) : parseYaml(text, name);
}

export async function readDocument(path: string): Promise<unknown> {
  return parseDocument(await readDocumentText(path), path);
}
