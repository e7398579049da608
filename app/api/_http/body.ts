import { isUtf8 } from "node:buffer";
import { RootlineError } from "../../../lib/base/errors.ts";
import { describeLimit, REQUEST_LIMITS } from "../../../lib/base/request-limits.ts";
import { invalid, isPlainObject } from "../../../lib/interface/validate.ts";
import { fitsDouble } from "../../../lib/record/canonical.ts";
import { type ExactJson, JsonNumber, JsonSyntaxError, parseExact } from "../../../lib/record/exact-json.ts";
import { EXACT_NUMBER_KEY } from "../../../lib/record/json-schema.ts";
import { formatPointer } from "../../../lib/record/pointer.ts";

function unsupported(message: string): RootlineError {
  return new RootlineError("MEDIA_TYPE_UNSUPPORTED", message, { kind: "unsupported" });
}

function unreadable(problem: string): RootlineError {
  return new RootlineError("BODY_INVALID", `The body ${problem}.`, { kind: "invalid" });
}

/** A reader that stops early leaves the connection open, so that the client still gets its answer. */
async function* piecesOf(request: Request): AsyncGenerator<Uint8Array> {
  try {
    yield* request.body?.values({ preventCancel: true }) ?? [];
  } catch {
    throw unreadable("broke off. Send it again");
  }
}

function assertEncoding(request: Request, known: string[]): void {
  const encoding = request.headers.get("content-encoding")?.toLowerCase() || "identity";
  if (!known.includes(encoding)) throw unsupported(`Content-Encoding must be ${known.join(" or ")}.`);
}

/** Whatever reads it knows gzip by its first bytes. */
export function rawBody(request: Request): AsyncIterable<Uint8Array> {
  assertEncoding(request, ["identity", "gzip"]);
  return piecesOf(request);
}

/** Only an interface's `schema` can hold a number that a double would change. Elsewhere it is refused, not rounded. */
function numberAt({ text }: JsonNumber, steps: string[]): unknown {
  if (fitsDouble(text)) return Number(text);
  if (steps.some((step, at) => step === "document" && steps[at + 1] === "schema")) return { [EXACT_NUMBER_KEY]: text };
  const message = "This number has more digits than can be kept here. Put it in quotes, or shorten it.";
  throw invalid("The request", [{ code: "NUMBER_INEXACT", path: formatPointer(steps), message }]);
}

function toPlain(value: ExactJson, steps: string[]): unknown {
  if (value instanceof JsonNumber) return numberAt(value, steps);
  if (Array.isArray(value)) return value.map((item, index) => toPlain(item, [...steps, String(index)]));
  if (!(value instanceof Map)) return value;
  return Object.fromEntries(Array.from(value, ([key, member]) => [key, toPlain(member, [...steps, key])]));
}

async function wholeBody(request: Request): Promise<Buffer> {
  const pieces: Uint8Array[] = [];
  let size = 0;
  for await (const piece of piecesOf(request)) {
    size += piece.length;
    if (size > REQUEST_LIMITS.other) {
      const message = `The request is over the limit of ${describeLimit(REQUEST_LIMITS.other)}.`;
      throw new RootlineError("REQUEST_TOO_LARGE", message, { kind: "too_large" });
    }
    pieces.push(piece);
  }
  return Buffer.concat(pieces);
}

/** No body at all is an empty object. No HTML form can send the one type that this takes. */
export async function jsonBody(request: Request): Promise<Record<string, unknown>> {
  const bytes = await wholeBody(request);
  if (bytes.length === 0) return {};
  if (!/^application\/json\s*(?:;|$)/i.test(request.headers.get("content-type") ?? ""))
    throw unsupported("Send JSON, with the header Content-Type: application/json.");
  assertEncoding(request, ["identity"]);
  if (!isUtf8(bytes)) throw unreadable("is not UTF-8. Send it as that");
  try {
    const body = toPlain(parseExact(new TextDecoder().decode(bytes)), []);
    if (isPlainObject(body)) return body;
    throw unreadable("must be a JSON object");
  } catch (error) {
    throw error instanceof JsonSyntaxError ? unreadable(`is not valid JSON: ${error.message}`) : error;
  }
}
