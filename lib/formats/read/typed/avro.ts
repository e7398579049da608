import { Readable } from "node:stream";
import { crc32, inflateRawSync, zstdDecompressSync } from "node:zlib";
import { ByteWindow } from "../byte-window.ts";
import type { Bytes, Items, Reading } from "../reading.ts";
import { AvroCursor, avroReader, OutOfBytes } from "./avro-values.ts";
import { checkBlockSize, MAX_BLOCK_BYTES } from "./block.ts";
import { RowCounter } from "./rows.ts";
import { asBuffer } from "./values.ts";

const MAGIC_BYTES = 4;
const SYNC_BYTES = 16;

async function unsnappy(block: Buffer): Promise<Buffer> {
  const { decompressSnappy } = await import("hyparquet-compressors");
  // The size comes first, in the same kind of digits as Avro's numbers but without their sign bit.
  const signed = new AvroCursor(block).int();
  const size = checkBlockSize(signed < 0 ? -2 * signed - 1 : 2 * signed);
  const bytes = asBuffer(decompressSnappy(block.subarray(0, -4), size));
  if (crc32(bytes) !== block.readUInt32BE(block.length - 4)) throw new Error("a block's checksum is wrong");
  return bytes;
}

async function unbzip(block: Buffer, reading: Reading): Promise<Buffer> {
  const { bunzip } = await import("../packed/bzip2.ts");
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const piece of bunzip(Readable.from([block]), reading)) {
    size = checkBlockSize(size + piece.length);
    pieces.push(piece);
  }
  return Buffer.concat(pieces);
}

const CODECS = new Map<string, (block: Buffer, reading: Reading) => Buffer | Promise<Buffer>>([
  ["null", (block) => block],
  ["deflate", (block) => inflateRawSync(block, { maxOutputLength: MAX_BLOCK_BYTES })],
  ["zstandard", (block) => zstdDecompressSync(block, { maxOutputLength: MAX_BLOCK_BYTES })],
  ["snappy", unsnappy],
  ["bzip2", unbzip],
]);

/** Parses the next part of the file, reading on for as long as it needs more. */
async function parseNext<Part>(input: ByteWindow, parse: (cursor: AvroCursor) => Part): Promise<Part> {
  for (;;) {
    const cursor = new AvroCursor(input.bytes);
    try {
      const part = parse(cursor);
      input.take(cursor.at);
      return part;
    } catch (error) {
      if (!(error instanceof OutOfBytes)) throw error;
      const had = checkBlockSize(input.bytes.length);
      await input.fill(2 * had + 1);
      if (input.bytes.length === had) throw error;
    }
  }
}

async function* readBlocks(input: ByteWindow, reading: Reading): Items {
  const cutOff = (error: unknown): never => {
    throw error instanceof OutOfBytes ? reading.cutOff("Avro data") : error;
  };
  const { settings, sync } = await parseNext(input, (cursor) => {
    cursor.bytes(MAGIC_BYTES);
    return {
      settings: new Map(cursor.list(() => [cursor.string(), cursor.string()] as const)),
      sync: cursor.bytes(SYNC_BYTES),
    };
  }).catch(cutOff);
  const codec = settings.get("avro.codec") ?? "null";
  const unpack = CODECS.get(codec);
  if (!unpack)
    throw reading.failure(
      "FORMAT_UNSUPPORTED",
      `its codec is ${codec}. Write it with one of: ${[...CODECS.keys()].join(", ")}.`,
    );
  const read = avroReader(JSON.parse(settings.get("avro.schema") ?? ""));
  const counter = new RowCounter();
  while (await input.fill(1)) {
    const { count, packed, marker } = await parseNext(input, (cursor) => ({
      count: checkBlockSize(cursor.int()),
      packed: cursor.bytes(checkBlockSize(cursor.int())),
      marker: cursor.bytes(SYNC_BYTES),
    })).catch(cutOff);
    if (!marker.equals(sync)) throw new Error("a block does not end where it should");
    const block = await unpack(packed, reading);
    const cursor = new AvroCursor(block);
    yield* counter.chunks(count, () => read(cursor));
    if (cursor.at !== block.length) throw new Error("a block holds more than its records");
  }
}

export async function* readAvro(bytes: Bytes, reading: Reading): Items {
  try {
    yield* readBlocks(new ByteWindow(bytes), reading);
  } catch (error) {
    throw reading.damaged("Avro data", error);
  }
}
