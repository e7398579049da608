import { zstdDecompressSync } from "node:zlib";
import { CompressionType, compressionRegistry, RecordBatchReader } from "apache-arrow";
import { ByteBuffer } from "flatbuffers";
import type { Items, Reading } from "../reading.ts";
import { type Content, openSeekable } from "../seekable.ts";
import { FILE_MAGIC, fileMessages, streamMessages } from "./arrow-messages.ts";
import { columnWriter } from "./arrow-values.ts";
import { MAX_BLOCK_BYTES } from "./block.ts";
import { unpackLz4Frame } from "./lz4.ts";
import { RowCounter } from "./rows.ts";
import { asBuffer } from "./values.ts";

// Copied, since the library lays typed arrays over the result, and those must be aligned.
compressionRegistry.set(CompressionType.LZ4_FRAME, {
  decode: (bytes) => new Uint8Array(unpackLz4Frame(asBuffer(bytes))),
});
compressionRegistry.set(CompressionType.ZSTD, {
  decode: (bytes) => new Uint8Array(zstdDecompressSync(bytes, { maxOutputLength: MAX_BLOCK_BYTES })),
});

// The library trusts the length of each list in a message, so one wrong byte would make it fill the heap and end the
// process. All its lengths come through this method, and no sound list has more entries than its message has bytes.
const uncheckedLength = ByteBuffer.prototype.__vector_len;
ByteBuffer.prototype.__vector_len = function (offset: number): number {
  const length = uncheckedLength.call(this, offset);
  if (length < 0 || length > this.capacity()) throw new Error("a list is longer than its message");
  return length;
};

async function* rowsOf(messages: AsyncIterable<Uint8Array>): Items {
  const counter = new RowCounter();
  let failure: unknown;
  // The library swallows an error of its input, so it is kept here and thrown afterwards.
  async function* watched(): AsyncGenerator<Uint8Array> {
    try {
      yield* messages;
    } catch (error) {
      failure = error;
    }
  }
  try {
    for await (const batch of await RecordBatchReader.from(watched())) {
      yield* counter.chunks(batch.numRows, columnWriter(batch.data));
    }
  } catch (error) {
    failure ??= error;
  }
  if (failure) throw failure;
}

/** Reads Arrow IPC in its file form (Feather 2), which starts with a name, or in its stream form. */
export async function* readArrow(content: Content, start: Buffer, reading: Reading): Items {
  const isFile = start.toString("latin1", 0, FILE_MAGIC.length) === FILE_MAGIC;
  const file = isFile ? await openSeekable(content, reading) : undefined;
  try {
    yield* rowsOf(file ? fileMessages(file, reading) : streamMessages(content.bytes, reading));
  } catch (error) {
    throw reading.damaged("Arrow data", error);
  } finally {
    await file?.close();
  }
}
