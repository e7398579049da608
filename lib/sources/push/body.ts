import { createHash } from "node:crypto";
import { buffer } from "node:stream/consumers";
import { type Issue, RootlineError } from "../../base/errors.ts";
import { describeLimit, REQUEST_LIMITS } from "../../base/request-limits.ts";
import { readItems } from "../../formats/read/index.ts";
import { CONTENT_TYPES } from "../../formats/read/options.ts";
import { inflate } from "../../formats/read/packed/inflate.ts";
import { type Bytes, Reading } from "../../formats/read/reading.ts";
import { signatureOf } from "../../formats/read/signature.ts";
import type { Item } from "../../record/item.ts";
import { payloadBytes } from "../../record/payload.ts";
import type { Batch } from "../source.ts";
import type { PushConfig } from "./driver.ts";

/** A push is one batch, so that it is stored whole or not at all. This bounds the memory that it takes. */
const MOST_PUSHED_RECORDS = 50_000;

const NAME = "the body";
const JSONL_TYPES = /^application\/(?:x-)?(?:ndjson|jsonl|jsonlines)$/;

export type PushFormat = "json" | "jsonl";

export interface PushedBody {
  bytes: Buffer;
  format: PushFormat;
  contentType: string;
}

export interface PushedRecords {
  batch: Batch;
  warnings: Issue[];
  /** Of the records alone, since gzip may pack the same ones differently each time. */
  hash: string;
}

export function pushFormatOf(contentType: string): PushFormat {
  const type = contentType.split(";")[0]?.trim().toLowerCase() ?? "";
  if (JSONL_TYPES.test(type)) return "jsonl";
  if (/^application\/(?:.+\+)?json$/.test(type)) return "json";
  const message = `Send the header Content-Type: ${CONTENT_TYPES.json}, or ${CONTENT_TYPES.jsonl} for a record on each line.`;
  throw new RootlineError("MEDIA_TYPE_UNSUPPORTED", message, { kind: "unsupported" });
}

function tooLarge(excess: string): RootlineError {
  return new RootlineError("REQUEST_TOO_LARGE", `The body ${excess}. Send it in smaller parts.`, { kind: "too_large" });
}

export async function* withinPushLimit<Piece extends Uint8Array>(bytes: AsyncIterable<Piece>): AsyncGenerator<Piece> {
  let size = 0;
  for await (const piece of bytes) {
    size += piece.length;
    if (size > REQUEST_LIMITS.push) throw tooLarge(`holds more than ${describeLimit(REQUEST_LIMITS.push)}`);
    yield piece;
  }
}

/** The readers would unpack far more than a push may hold, so gzip is taken off here, and nothing else is let in. */
async function unpack(bytes: Buffer): Promise<Buffer> {
  const reading = new Reading(NAME, {}, () => {});
  async function* packed(): Bytes {
    yield bytes;
  }
  const plain =
    signatureOf(bytes) === "gzip" ? await buffer(withinPushLimit(inflate("gzip", packed(), reading))) : bytes;
  const kind = signatureOf(plain);
  if (kind) throw reading.failure("FORMAT_MISMATCH", `it is ${kind}. Send JSON or JSONL, plain or in gzip.`);
  return plain;
}

function hashOf(items: readonly Item[]): string {
  const hash = createHash("sha256");
  for (const { payload } of items) {
    const bytes = payloadBytes(payload);
    hash.update(`${bytes.length}:`).update(bytes);
  }
  return hash.digest("hex");
}

/** A bad record becomes an item with errors. A body that cannot be read to its end throws. */
export async function readPushed(body: PushedBody, { encoding, items_pointer }: PushConfig): Promise<PushedRecords> {
  const { format, contentType } = body;
  const items: Item[] = [];
  const warnings: Issue[] = [];
  const input = { bytes: [await unpack(body.bytes)], name: NAME, contentType };
  for await (const chunk of readItems(input, { format, encoding, items_pointer }, (issue) => warnings.push(issue))) {
    if (chunk.isBlank && format === "json")
      throw new RootlineError("BODY_EMPTY", "The body is empty. Send an object or an array.", { kind: "invalid" });
    for (const item of chunk.items) items.push(item);
    if (items.length > MOST_PUSHED_RECORDS)
      throw tooLarge(`holds more than ${MOST_PUSHED_RECORDS.toLocaleString("en")} records`);
  }
  const source_details = { source_type: "push", locator: null };
  const metadata = { content_type: CONTENT_TYPES[format], filename: null, source_details };
  return { batch: { metadata, items }, warnings, hash: hashOf(items) };
}
