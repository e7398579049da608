import type { Bytes, Reading } from "../reading.ts";

const ALWAYS_ALLOWED_BYTES = 256 * 1024 * 1024;
const MAX_RATIO = 500;

/** Counts what one input unpacks to, over all its layers and members, and refuses a decompression bomb. */
export class Expansion {
  private packed = 0;
  private unpacked = 0;

  /** Notes that at least this much of the input itself has been read. */
  allowFor(inputBytes: number): void {
    this.packed = Math.max(this.packed, inputBytes);
  }

  async *count(bytes: Bytes, reading: Reading): Bytes {
    for await (const piece of bytes) {
      this.unpacked += piece.length;
      if (this.unpacked > Math.max(ALWAYS_ALLOWED_BYTES, this.packed * MAX_RATIO)) {
        const limit = `over ${ALWAYS_ALLOWED_BYTES / 2 ** 20} MiB and ${MAX_RATIO} times its size`;
        throw reading.failure(
          "FILE_TOO_LARGE",
          `it unpacks to ${limit}, which is the limit. If it is sound, unpack it first.`,
        );
      }
      yield piece;
    }
  }
}
