const LENGTH_BYTES = 4;
const NULL_LENGTH = -1;
const UUID_BYTES = 16;
const MOST_BYTES_PER_CHARACTER = 3;
/** Longer text is measured, so that its room is not three times too large. */
const LONGEST_UNMEASURED = 64 * 1024;

/** Cells in `COPY`'s binary format, which needs no escaping and spares Postgres the parsing of numbers. */
export class CopyCells {
  size = 0;
  private bytes = Buffer.alloc(0);

  startRow(cells: number): this {
    this.size = this.roomFor(2).writeInt16BE(cells, this.size);
    return this;
  }

  integer(value: number): this {
    this.size = this.startCell(4).writeInt32BE(value, this.size);
    return this;
  }

  /** Takes a whole number that is not negative. */
  bigint(value: number | undefined): this {
    if (value === undefined) return this.null();
    const bytes = this.startCell(8);
    this.size = bytes.writeUInt32BE(value >>> 0, bytes.writeUInt32BE(Math.floor(value / 2 ** 32), this.size));
    return this;
  }

  /** Takes 32 hexadecimal digits. */
  uuid(value: string | undefined): this {
    if (value === undefined) return this.null();
    this.startCell(UUID_BYTES).write(value, this.size, UUID_BYTES, "hex");
    this.size += UUID_BYTES;
    return this;
  }

  /** It serves a `json` column too. */
  text(value: string | undefined): this {
    if (value === undefined) return this.null();
    const room = value.length > LONGEST_UNMEASURED ? Buffer.byteLength(value) : value.length * MOST_BYTES_PER_CHARACTER;
    const bytes = this.roomFor(LENGTH_BYTES + room);
    const length = bytes.write(value, this.size + LENGTH_BYTES);
    this.size = bytes.writeInt32BE(length, this.size) + length;
    return this;
  }

  null(): this {
    this.size = this.roomFor(LENGTH_BYTES).writeInt32BE(NULL_LENGTH, this.size);
    return this;
  }

  /** Adds cells that were made earlier. */
  copy(from: CopyCells, start: number, end: number): this {
    this.size += from.bytes.copy(this.roomFor(end - start), this.size, start, end);
    return this;
  }

  slice(start = 0, end = this.size): Buffer {
    return this.bytes.subarray(start, end);
  }

  /** The content of the cell that starts here. */
  valueAt(start: number): Buffer {
    const first = start + LENGTH_BYTES;
    return this.bytes.subarray(first, first + this.bytes.readInt32BE(start));
  }

  /** Forgets the cells, and keeps their memory for the next ones. */
  clear(): void {
    this.size = 0;
  }

  private startCell(length: number): Buffer {
    this.size = this.roomFor(LENGTH_BYTES + length).writeInt32BE(length, this.size);
    return this.bytes;
  }

  private roomFor(more: number): Buffer {
    if (this.size + more > this.bytes.length) {
      const larger = Buffer.allocUnsafe(Math.max(this.size + more, this.bytes.length * 2));
      this.bytes.copy(larger, 0, 0, this.size);
      this.bytes = larger;
    }
    return this.bytes;
  }
}
