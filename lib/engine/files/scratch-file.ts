import { randomUUID } from "node:crypto";
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileError } from "../../base/errors.ts";

/** A file to append to and read back. It has no name, so that even a killed process leaves nothing behind. */
export class ScratchFile {
  size = 0;
  private readonly folder: string;
  private readonly descriptor: number;

  constructor(folder: string) {
    this.folder = folder;
    const path = join(folder, `.rootline-${randomUUID()}`);
    try {
      this.descriptor = openSync(path, "wx+", 0o600);
      unlinkSync(path);
    } catch (error) {
      throw this.failure(error);
    }
  }

  append(bytes: Uint8Array): void {
    try {
      writeFileSync(this.descriptor, bytes);
    } catch (error) {
      throw this.failure(error);
    }
    this.size += bytes.length;
  }

  /** Fills the buffer from `offset` on, and gives the part of it that was filled. */
  read(offset: number, buffer: Buffer): Buffer {
    return buffer.subarray(0, readSync(this.descriptor, buffer, 0, buffer.length, offset));
  }

  [Symbol.dispose](): void {
    closeSync(this.descriptor);
  }

  private failure(error: unknown): Error {
    return fileError("write", `a temporary file in ${this.folder}`, error);
  }
}
