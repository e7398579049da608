import { randomUUID } from "node:crypto";
import { type FileHandle, open, unlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileError } from "../../base/errors.ts";
import { MAX_RECORD_BYTES } from "../../record/limits.ts";

const PIECE_BYTES = 128 * 1024;

/** A file that has no name, so that nothing is left of it even after a crash. */
async function openScratchFile(): Promise<FileHandle> {
  const path = join(tmpdir(), `rootline-response-${randomUUID()}`);
  const file = await open(path, "wx+", 0o600);
  await unlink(path);
  return file;
}

/**
 * A body that is received to its end before any record is taken from it, so that a retry repeats none. What is more
 * than one record's worth goes to disk. Close it after use.
 */
export class Spool {
  size = 0;
  private readonly held: Buffer[] = [];
  private overflow: FileHandle | undefined;

  async add(piece: Buffer): Promise<void> {
    this.size += piece.length;
    if (!this.isLarge) return void this.held.push(piece);
    try {
      this.overflow ??= await openScratchFile();
      await this.overflow.appendFile(piece);
    } catch (error) {
      throw fileError("write", `a large response to ${tmpdir()}`, error);
    }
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
    for (let position = 0; this.overflow; ) {
      const { buffer, bytesRead } = await this.overflow.read(Buffer.allocUnsafe(PIECE_BYTES), { position });
      if (bytesRead === 0) return;
      position += bytesRead;
      yield buffer.subarray(0, bytesRead);
    }
  }

  async close(): Promise<void> {
    await this.overflow?.close();
  }
}
