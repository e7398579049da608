import { open } from "node:fs/promises";
import { zstdDecompressSync } from "node:zlib";
import { CompressionType, compressionRegistry, Message, RecordBatchReader } from "apache-arrow";
import { ByteWindow } from "../byte-window.ts";
import type { Bytes, Items, Reading } from "../reading.ts";
import { type Content, seekable } from "../seekable.ts";
import { columnWriter } from "./arrow-values.ts";
import { checkBlockSize, MAX_BLOCK_BYTES } from "./block.ts";
import { unpackLz4Frame } from "./lz4.ts";
import { RowCounter } from "./rows.ts";
import { asBuffer } from "./values.ts";

const FILE_MAGIC = "ARROW1";
const PREFIX_BYTES = 8;

// Copied, since the library lays typed arrays over the result, and those must be aligned.
compressionRegistry.set(CompressionType.LZ4_FRAME, {
  decode: (bytes) => new Uint8Array(unpackLz4Frame(asBuffer(bytes))),
});
compressionRegistry.set(CompressionType.ZSTD, {
  decode: (bytes) => new Uint8Array(zstdDecompressSync(bytes, { maxOutputLength: MAX_BLOCK_BYTES })),
});

/** The messages of a stream, each one whole. The library would take a stream that breaks off for one that ended. */
async function* wholeMessages(bytes: Bytes, reading: Reading): AsyncGenerator<Uint8Array> {
  const input = new ByteWindow(bytes);
  async function need(size: number): Promise<number> {
    if (await input.fill(checkBlockSize(size))) return size;
    throw reading.cutOff("Arrow data");
  }
  while (await input.fill(1)) {
    await need(PREFIX_BYTES);
    const headerEnd = await need(PREFIX_BYTES + input.bytes.readInt32LE(4));
    if (headerEnd === PREFIX_BYTES) {
      if (await input.fill(PREFIX_BYTES + 1)) throw new Error("other bytes follow its end");
      return;
    }
    const { bodyLength } = Message.decode(new Uint8Array(input.bytes.subarray(PREFIX_BYTES, headerEnd)));
    yield new Uint8Array(input.take(await need(headerEnd + bodyLength)));
  }
}

async function* rowsOf(reader: RecordBatchReader): Items {
  const counter = new RowCounter();
  for await (const batch of reader) yield* counter.chunks(batch.numRows, columnWriter(batch.data));
}

async function* readStream(bytes: Bytes, reading: Reading): Items {
  let failure: unknown;
  // The library swallows an error of its input, so it is kept here and thrown afterwards.
  async function* messages(): AsyncGenerator<Uint8Array> {
    try {
      yield* wholeMessages(bytes, reading);
    } catch (error) {
      failure = error;
    }
  }
  try {
    yield* rowsOf(await RecordBatchReader.from(messages()));
  } catch (error) {
    failure ??= error;
  }
  if (failure) throw failure;
}

async function* readFile(source: string | Buffer, reading: Reading): Items {
  const checkEnding = (ending: Buffer, size: number): void => {
    if (ending.toString("latin1") !== FILE_MAGIC || size < 2 * PREFIX_BYTES) throw reading.cutOff("Arrow data");
  };
  if (typeof source !== "string") {
    checkEnding(source.subarray(-FILE_MAGIC.length), source.length);
    return yield* rowsOf(RecordBatchReader.from(source));
  }
  const handle = await open(source);
  try {
    const { size } = await handle.stat();
    const { buffer } = await handle.read(Buffer.alloc(FILE_MAGIC.length), { position: size - FILE_MAGIC.length });
    checkEnding(buffer, size);
    yield* rowsOf(await RecordBatchReader.from(handle));
  } finally {
    await handle.close();
  }
}

/** Reads Arrow IPC in its file form (Feather 2), which starts with a name, or in its stream form. */
export async function* readArrow(content: Content, start: Buffer, reading: Reading): Items {
  try {
    const isFile = start.toString("latin1", 0, FILE_MAGIC.length) === FILE_MAGIC;
    yield* isFile ? readFile(await seekable(content, reading), reading) : readStream(content.bytes, reading);
  } catch (error) {
    throw reading.damaged("Arrow data", error);
  }
}
