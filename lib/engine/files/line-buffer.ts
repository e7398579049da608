/** A longer string gets memory pages of its own, which costs more than encoding it. */
const PENDING_CHARACTERS = 16 * 1024;
const MOST_BYTES_PER_CHARACTER = 3;

/** Gathers lines as UTF-8 in one buffer that is used again and again. */
export class LineBuffer {
  private buffer = Buffer.alloc(0);
  private size = 0;
  private pending = "";

  add(line: string): void {
    this.pending += `${line}\n`;
    if (this.pending.length >= PENDING_CHARACTERS) this.encodePending();
  }

  /** The lines added since the last call. The bytes last only until the next `add`. */
  take(): Buffer {
    this.encodePending();
    const bytes = this.buffer.subarray(0, this.size);
    this.size = 0;
    return bytes;
  }

  private encodePending(): void {
    const needed = this.size + this.pending.length * MOST_BYTES_PER_CHARACTER;
    if (needed > this.buffer.length) {
      const larger = Buffer.allocUnsafe(Math.max(needed, this.buffer.length * 2));
      this.buffer.copy(larger, 0, 0, this.size);
      this.buffer = larger;
    }
    this.size += this.buffer.write(this.pending, this.size);
    this.pending = "";
  }
}
