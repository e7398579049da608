import { setImmediate } from "node:timers/promises";
import { crc32 } from "node:zlib";
import { ScratchFile } from "../../base/scratch-file.ts";
import { KeyPartitions, type Occurrence } from "./key-partitions.ts";
import type { Output } from "./output.ts";
import { hasSamePayload, keyOf, payloadOf } from "./record-line.ts";

export interface DedupeCounts {
  duplicates: number;
  /** The duplicates whose payload is not that of the record which was kept. */
  differing: number;
}

const LINE_FEED = 0x0a;
const COPY_BYTES = 1024 * 1024;

class BitSet {
  private readonly bytes: Uint8Array;

  constructor(size: number) {
    this.bytes = new Uint8Array(Math.ceil(size / 8));
  }

  add(index: number): void {
    const at = Math.floor(index / 8);
    this.bytes[at] = (this.bytes[at] ?? 0) | (1 << (index % 8));
  }

  has(index: number): boolean {
    return ((this.bytes[Math.floor(index / 8)] ?? 0) & (1 << (index % 8))) !== 0;
  }
}

/**
 * Keeps one line for each key, in the order of the input. The lines wait in a spool on disk and their keys in
 * partitions, so memory holds one bit for each line and about a thousandth of the keys.
 */
export class Deduplicator {
  private readonly files = new DisposableStack();
  private readonly spool: ScratchFile;
  private readonly keys: KeyPartitions;
  private lineCount = 0;

  constructor(scratchFolder: string) {
    this.spool = this.files.use(new ScratchFile(scratchFolder));
    this.keys = new KeyPartitions(this.files.use(new ScratchFile(scratchFolder)));
  }

  /** Takes standard lines, both as text and as the bytes of a file. */
  add(lines: readonly string[], bytes: Buffer): void {
    let start = 0;
    for (const line of lines) {
      const end = bytes.indexOf(LINE_FEED, start);
      this.keys.add(keyOf(line), {
        ordinal: this.lineCount++,
        offset: this.spool.size + start,
        length: end - start,
        checksum: crc32(payloadOf(line)),
      });
      start = end + 1;
    }
    this.spool.append(bytes);
  }

  async writeTo(output: Output, keep: "first" | "last", signal: AbortSignal): Promise<DedupeCounts> {
    const dropped = new BitSet(this.lineCount);
    const counts = { duplicates: 0, differing: 0 };
    for (const partition of this.keys) {
      partition.forEachDuplicate(keep, (duplicate, kept) => {
        dropped.add(duplicate.ordinal);
        counts.duplicates++;
        if (duplicate.checksum === kept.checksum) return;
        if (!hasSamePayload(this.lineOf(duplicate), this.lineOf(kept))) counts.differing++;
      });
      // A turn of the event loop lets Ctrl-C through.
      await setImmediate();
      signal.throwIfAborted();
    }
    for (const piece of this.piecesWithout(dropped)) {
      await output.write(piece);
      signal.throwIfAborted();
    }
    return counts;
  }

  [Symbol.dispose](): void {
    this.files.dispose();
  }

  private lineOf({ offset, length }: Occurrence): string {
    return this.spool.read(offset, Buffer.allocUnsafe(length)).toString();
  }

  /** The spool less the dropped lines. Each piece is overwritten by the next. */
  private *piecesWithout(dropped: BitSet): Generator<Buffer> {
    const buffer = Buffer.allocUnsafe(COPY_BYTES);
    let ordinal = 0;
    for (let offset = 0; offset < this.spool.size; offset += COPY_BYTES) {
      const piece = this.spool.read(offset, buffer);
      let size = 0;
      for (let start = 0; start < piece.length; ) {
        const end = piece.indexOf(LINE_FEED, start) + 1 || piece.length;
        if (!dropped.has(ordinal)) {
          if (size < start) piece.copyWithin(size, start, end);
          size += end - start;
        }
        if (piece[end - 1] === LINE_FEED) ordinal++;
        start = end;
      }
      yield piece.subarray(0, size);
    }
  }
}
