import type { Bytes } from "./reading.ts";

/** A window on a byte stream, for formats that are made of blocks. */
export class ByteWindow {
  /** What has been read and not yet used. */
  bytes: Buffer = Buffer.alloc(0);
  private readonly iterator: AsyncIterator<Buffer>;

  constructor(stream: Bytes) {
    this.iterator = stream[Symbol.asyncIterator]();
  }

  /** Reads on until the window holds `size` bytes. False when the stream ends before that. */
  async fill(size: number): Promise<boolean> {
    const pieces = [this.bytes];
    for (let length = this.bytes.length; length < size; ) {
      const next = await this.iterator.next();
      if (next.done) break;
      pieces.push(next.value);
      length += next.value.length;
    }
    if (pieces.length > 1) this.bytes = Buffer.concat(pieces);
    return this.bytes.length >= size;
  }

  take(size: number): Buffer {
    const taken = this.bytes.subarray(0, size);
    this.bytes = this.bytes.subarray(size);
    return taken;
  }
}
