import { setImmediate as nextTurn } from "node:timers/promises";
import { defaultScratchFolder, ScratchFile } from "../../base/scratch-file.ts";
import { MAX_RECORD_BYTES } from "../../record/limits.ts";

const PIECE_BYTES = 128 * 1024;

/**
 * A body that is received to its end before any record is taken from it, so that a retry repeats none. What is more
 * than one record's worth goes to disk. Close it after use.
 */
export class Spool {
  size = 0;
  private readonly held: Buffer[] = [];
  private overflow: ScratchFile | undefined;

  add(piece: Buffer): void {
    this.size += piece.length;
    if (!this.isLarge) return void this.held.push(piece);
    this.overflow ??= new ScratchFile(defaultScratchFolder());
    this.overflow.append(piece);
  }

  /** Too large to be one record. */
  get isLarge(): boolean {
    return this.size > MAX_RECORD_BYTES;
  }

  /** The first bytes, or all of a body that is not large. */
  start(limit: number = MAX_RECORD_BYTES): Buffer {
    return Buffer.concat(this.held, Math.min(limit, this.size));
  }

  async *pieces(): AsyncGenerator<Buffer> {
    yield* this.held;
    for (let offset = 0; this.overflow && offset < this.overflow.size; offset += PIECE_BYTES) {
      // The file is read synchronously, and a cancel or a heartbeat must get its turn.
      await nextTurn();
      yield this.overflow.read(offset, Buffer.allocUnsafe(PIECE_BYTES));
    }
  }

  close(): void {
    this.overflow?.[Symbol.dispose]();
    this.overflow = undefined;
  }
}
