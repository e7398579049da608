import { randomUUID } from "node:crypto";
import { accessSync, closeSync, constants, mkdirSync, openSync, readSync, unlinkSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { errorCode, fileError } from "./errors.ts";
import { homeFolder } from "./settings.ts";

/** Whether the folder can be written, or else made. */
function isWritable(folder: string): boolean {
  try {
    accessSync(folder, constants.W_OK);
    return true;
  } catch (error) {
    return errorCode(error) === "ENOENT" && dirname(folder) !== folder && isWritable(dirname(folder));
  }
}

function homeScratchFolder(): string {
  return join(homeFolder(), "scratch");
}

/** For scratch files that belong beside no output. The commands that need no store must work without a home too. */
export function defaultScratchFolder(): string {
  return isWritable(homeScratchFolder()) ? homeScratchFolder() : tmpdir();
}

/** An unused name in the folder, which is made if need be. */
export function scratchPath(folder: string): string {
  // This may be what makes the home, which is private.
  mkdirSync(folder, { recursive: true, mode: folder === homeScratchFolder() ? 0o700 : undefined });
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

  /** For a reader in this process that takes only a path. */
  get path(): string {
    return `/dev/fd/${this.descriptor}`;
  }

  append(bytes: Uint8Array): void {
    try {
      // The descriptor's own position stays at the start, since on macOS whoever opens `path` shares it.
      for (let done = 0; done < bytes.length; ) {
        done += writeSync(this.descriptor, bytes, done, bytes.length - done, this.size + done);
      }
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
