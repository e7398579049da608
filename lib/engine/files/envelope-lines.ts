import { createReadStream } from "node:fs";
import { addAbortSignal } from "node:stream";
import { fileError } from "../../base/errors.ts";
import { readItems } from "../../formats/read/index.ts";
import type { Item } from "../../record/item.ts";
import { MAX_RECORD_BYTES } from "../../record/limits.ts";
import { badEnvelope } from "./read-envelope.ts";

/** Room for the largest text record with each of its bytes escaped, and for the envelope around it. */
const MAX_LINE_BYTES = 6 * MAX_RECORD_BYTES + 4 * 2 ** 20;

export interface EnvelopeLine {
  text: string;
  /** The file and line, for a message. */
  place: string;
}

function toLine({ payload, position, errors }: Item, name: string): EnvelopeLine {
  const place = `${name}, line ${position?.line}`;
  if (payload.kind === "Json" && !errors) return { text: payload.text, place };
  const isTooLong = errors?.some(({ code }) => code === "RECORD_TOO_LARGE");
  throw badEnvelope(
    place,
    `It is ${isTooLong ? `over the limit of ${MAX_LINE_BYTES / 2 ** 20} MiB for a line` : "not valid UTF-8"}. Mend or remove it.`,
  );
}

/** The lines of a file of records or dead letters, a few at a time. It may be compressed, and `-` is standard input. */
export async function* envelopeLines(path: string, signal: AbortSignal): AsyncGenerator<Iterable<EnvelopeLine>> {
  const name = path === "-" ? "standard input" : path;
  async function* bytes(): AsyncGenerator<Buffer> {
    try {
      yield* addAbortSignal(signal, path === "-" ? process.stdin : createReadStream(path));
    } catch (error) {
      throw fileError("read", name, error);
    }
  }
  try {
    for await (const { items } of readItems(
      { bytes: bytes(), name, strictLines: true, maxLineBytes: MAX_LINE_BYTES },
      { format: "jsonl" },
    )) {
      yield items.values().map((item) => toLine(item, name));
    }
  } catch (error) {
    throw signal.aborted ? signal.reason : error;
  }
}
