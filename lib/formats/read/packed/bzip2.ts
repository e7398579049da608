import bzip2 from "unbzip2-stream/lib/bzip2.js";
import { ByteWindow } from "../byte-window.ts";
import type { Bytes, Reading } from "../reading.ts";

/** More than the largest block can take up. */
const BLOCK_BYTES = 1024 * 1024;
const OUTPUT_BYTES = 64 * 1024;

/** Every stream of a bzip2 file, a block at a time. */
export async function* bunzip(bytes: Bytes, reading: Reading): Bytes {
  const input = new ByteWindow(bytes);
  let position = 0;
  let output: Buffer[] = [];
  let piece = Buffer.alloc(OUTPUT_BYTES);
  let filled = 0;

  function bits(count: number | null): number {
    let value = 0;
    for (const end = position + (count ?? -position & 7); position < end; position++) {
      const byte = input.bytes[position >> 3];
      if (byte === undefined) throw reading.cutOff("bzip2 data");
      value = (value << 1) | ((byte >> (7 - (position & 7))) & 1);
    }
    return value;
  }

  function put(byte: number): void {
    piece[filled++] = byte;
    if (filled === OUTPUT_BYTES) flush();
  }

  function flush(): void {
    output.push(piece.subarray(0, filled));
    [piece, filled] = [Buffer.alloc(OUTPUT_BYTES), 0];
  }

  async function refill(): Promise<boolean> {
    input.take(position >> 3);
    position &= 7;
    await input.fill(BLOCK_BYTES);
    return input.bytes.length > 0;
  }

  try {
    while (await refill()) {
      const scratch = new Int32Array(bzip2.header(bits) * 100_000);
      for (let crc: number | null = 0; crc !== null; ) {
        await refill();
        crc = bzip2.decompress(bits, put, scratch, scratch.length, crc);
        if (filled > 0) flush();
        yield* output;
        output = [];
      }
    }
  } catch (error) {
    throw reading.damaged("bzip2 data", error);
  }
}
