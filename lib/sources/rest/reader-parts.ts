import { type Issue, RootlineError } from "../../base/errors.ts";
import { type Chunk, readItems } from "../../formats/read/index.ts";
import type { ReadOptions } from "../../formats/read/options.ts";
import { type Body, typeOf } from "./body.ts";
import { shown } from "./failure.ts";

/** The readers advise on the file driver's `format`, which is `response_format` here. */
function inRestTerms(message: string): string {
  return message
    .replace('Use the "file" driver, and leave format unset', 'Set response_format to "auto"')
    .replace("leave format unset", 'set response_format to "auto"')
    .replace(/\b(set) format\b/gi, "$1 response_format");
}

/** A response's records, as the file readers find them. */
export async function* readerParts(body: Body, options: ReadOptions): AsyncGenerator<Chunk> {
  const { response, settings, context } = body;
  const input = { bytes: response.body.pieces(), name: shown(response.url), contentType: typeOf(body) };
  const warn = (issue: Issue): void => context.warn({ ...issue, message: inRestTerms(issue.message) });
  try {
    for await (const chunk of readItems(input, { ...settings, ...options }, warn)) {
      context.signal.throwIfAborted();
      if (options.format !== "json") context.onDetect?.(chunk.detected);
      yield chunk;
    }
  } catch (error) {
    if (error instanceof RootlineError) error.message = inRestTerms(error.message);
    throw error;
  }
}
