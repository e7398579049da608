import { Message } from "apache-arrow";
import { Footer } from "apache-arrow/ipc/metadata/file";
import { ByteWindow } from "../byte-window.ts";
import type { Bytes, Reading } from "../reading.ts";
import type { SeekableFile } from "../seekable.ts";
import { checkBlockSize } from "./block.ts";

export const FILE_MAGIC = "ARROW1";

/** A marker and the length of the header stand before each message. */
const PREFIX_BYTES = 8;
const MAX_BATCH_VALUES = 2 ** 31;

/** Decodes a message's header. The library would fill up a batch with nulls where its counts disagree. */
function headerOf(bytes: Buffer): Message {
  const message = Message.decode(new Uint8Array(bytes.subarray(PREFIX_BYTES, PREFIX_BYTES + bytes.readInt32LE(4))));
  if (!message.isRecordBatch() && !message.isDictionaryBatch()) return message;
  const { length, nodes, buffers } = message.header();
  const { variadicBufferCounts } = message.isDictionaryBatch() ? message.header().data : message.header();
  const isSound =
    (nodes[0]?.length ?? length) === length &&
    nodes.every((node) => node.nullCount <= node.length && node.length >= 0 && node.length < MAX_BATCH_VALUES) &&
    variadicBufferCounts.every((count) => count <= buffers.length) &&
    buffers.every((buffer) => buffer.offset + buffer.length <= message.bodyLength);
  if (!isSound) throw new Error("a batch's counts disagree");
  return message;
}

/** The messages of a stream, each one whole. The library would take a stream that breaks off for one that ended. */
export async function* streamMessages(bytes: Bytes, reading: Reading): AsyncGenerator<Uint8Array> {
  const input = new ByteWindow(bytes);
  async function need(size: number): Promise<number> {
    if (await input.fill(checkBlockSize(size))) return size;
    throw reading.cutOff("Arrow data");
  }
  while (await input.fill(1)) {
    await need(PREFIX_BYTES);
    const headerEnd = await need(PREFIX_BYTES + checkBlockSize(input.bytes.readInt32LE(4)));
    if (headerEnd === PREFIX_BYTES) {
      if (await input.fill(PREFIX_BYTES + 1)) throw new Error("other bytes follow its end");
      return;
    }
    yield new Uint8Array(input.take(await need(headerEnd + checkBlockSize(headerOf(input.bytes).bodyLength))));
  }
}

function schemaMessage({ schema }: Footer): Uint8Array {
  const header = Message.encode(Message.from(schema));
  const message = Buffer.alloc(PREFIX_BYTES + Math.ceil(header.length / 8) * 8);
  message.writeInt32LE(-1);
  message.writeInt32LE(message.length - PREFIX_BYTES, 4);
  message.set(header, PREFIX_BYTES);
  return message;
}

/** The messages that a file's footer lists, as a stream. The library's own walk skips or loops at a damaged one. */
export async function* fileMessages(file: SeekableFile, reading: Reading): AsyncGenerator<Uint8Array> {
  const footerEnd = Math.max(0, file.byteLength - 4 - FILE_MAGIC.length);
  const ending = Buffer.from(await file.slice(footerEnd));
  if (ending.toString("latin1", 4) !== FILE_MAGIC) throw reading.cutOff("Arrow data");
  const footer = Footer.decode(await file.slice(footerEnd - checkBlockSize(ending.readInt32LE()), footerEnd));
  yield schemaMessage(footer);
  for (const { offset, metaDataLength, bodyLength } of [...footer.dictionaryBatches(), ...footer.recordBatches()]) {
    const bytes = Buffer.from(await file.slice(offset, offset + checkBlockSize(metaDataLength + bodyLength)));
    const header = headerOf(bytes);
    const isWhole = PREFIX_BYTES + bytes.readInt32LE(4) + header.bodyLength === bytes.length;
    if (!isWhole || !(header.isRecordBatch() || header.isDictionaryBatch()))
      throw new Error("a batch is not in its place");
    yield bytes;
  }
}
