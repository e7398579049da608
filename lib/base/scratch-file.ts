import { randomUUID } from "node:crypto";
import { closeSync, mkdirSync, openSync, readSync, unlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileError } from "./errors.ts";

/** An unused name in the folder, which is made if need be. */
export function scratchPath(folder: string): string {
  mkdirSync(folder, { recursive: true });
  return join(folder, `.rootline-${randomUUID()}.scratch`);
}

/** A file to append to and read back. It has no name, so that even a killed process leaves nothing behind. */
export class ScratchFile {
  size = 0;
  private readonly folder: string;
  private readonly descriptor: number;

  constructor(folder: string) {
    this.folder = folder;
    try {
      const path = scratchPath(folder);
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
    return fileError("write", `a scratch file in ${this.folder}`, error);
  }
}
