import { createReadStream } from "node:fs";
import { basename } from "node:path";
import { addAbortSignal } from "node:stream";
import { fileError } from "../../base/errors.ts";
import { type Chunk, readItems } from "../../formats/read/index.ts";
import type { ReadFormat, ReadOptions } from "../../formats/read/options.ts";
import type { Item, Metadata } from "../../record/item.ts";
import { payloadSize } from "../../record/payload.ts";
import { BATCH_BYTES, BATCH_ITEMS, type Batch, type SourceContext } from "../source.ts";
import type { FileConfig } from "./driver.ts";

const READ_BYTES = 64 * 1024;

export const STANDARD_INPUT = "-";

export interface FileToRead {
  /** The path as the user knows it. */
  shown: string;
  /** The path to open. */
  path: string;
  /** A regular file, which can be read twice and in any order. */
  isPlain: boolean;
  isUpload?: boolean;
  /** Gives the content of an upload that has no file to open. */
  chunks?(): AsyncIterable<Buffer>;
}

interface FileBatch {
  batch: Batch;
  /** How many of the file's items have been read by the end of this batch. */
  itemsRead: number;
  isLast: boolean;
  /** So far the file is as a failed export leaves it, and so says nothing of which records are gone. */
  isBlank: boolean;
}

function metadataOf({ shown, isUpload }: FileToRead, { contentType, member, tabular }: Chunk): Metadata {
  const isPiped = shown === STANDARD_INPUT;
  const file = isPiped ? "stdin" : shown;
  return {
    content_type: contentType,
    filename: isPiped && member === undefined ? null : basename(member ?? shown),
    source_details: {
      source_type: isUpload ? "upload" : "file",
      locator: member === undefined ? file : `${file}!/${member}`,
    },
    ...(tabular && { tabular }),
  };
}

async function* chunksOf(file: FileToRead, config: FileConfig, context: SourceContext): AsyncGenerator<Chunk> {
  const isPiped = file.shown === STANDARD_INPUT;
  const name = isPiped ? "standard input" : file.shown;
  const strictLines = config.kind !== "file";
  const options: ReadOptions = strictLines ? { ...config, format: config.kind as ReadFormat } : config;
  async function* bytes(): AsyncGenerator<Buffer> {
    if (file.chunks) return yield* file.chunks();
    const stream = isPiped ? process.stdin : createReadStream(file.path, { highWaterMark: READ_BYTES });
    try {
      yield* addAbortSignal(context.signal, stream);
    } catch (error) {
      throw fileError("read", name, error);
    }
  }
  try {
    const input = { bytes: bytes(), name, path: file.isPlain ? file.path : undefined, strictLines };
    for await (const chunk of readItems(input, options, context.warn)) {
      context.signal.throwIfAborted();
      if (!strictLines) context.onDetect?.(chunk.detected);
      yield chunk;
    }
  } catch (error) {
    context.signal.throwIfAborted();
    throw error;
  }
}

/** The batches of one file, less its first `skip` items. If the file breaks off, what was read comes before the error. */
export async function* fileBatches(
  file: FileToRead,
  skip: number,
  config: FileConfig,
  context: SourceContext,
): AsyncGenerator<FileBatch, void, void> {
  let current: Chunk | undefined;
  let items: Item[] = [];
  let size = 0;
  let itemsRead = 0;

  function take(chunk: Chunk, isLast = false): FileBatch {
    const batch = { metadata: metadataOf(file, chunk), items };
    items = [];
    size = 0;
    return { batch, itemsRead, isLast, isBlank: chunk.isBlank || (itemsRead === 0 && config.kind !== "file") };
  }

  try {
    for await (const chunk of chunksOf(file, config, context)) {
      if (current && current.member !== chunk.member && items.length > 0) yield take(current);
      current = chunk;
      for (const item of chunk.items) {
        if (++itemsRead <= skip) continue;
        size += payloadSize(item.payload);
        if (items.push(item) >= (context.batchItems ?? BATCH_ITEMS) || size >= BATCH_BYTES) yield take(chunk);
      }
    }
  } catch (error) {
    if (current && items.length > 0 && !context.signal.aborted) yield take(current);
    throw error;
  }
  if (current) yield take(current, true);
}
