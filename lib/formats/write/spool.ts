import { randomBytes } from "node:crypto";
import { type FileHandle, mkdir, open, rm } from "node:fs/promises";
import { join } from "node:path";
import { fileError } from "../../base/errors.ts";

/** An unused name in the folder, which is made if need be. */
export async function scratchPath(folder: string): Promise<string> {
  await mkdir(folder, { recursive: true });
  return join(folder, `.rootline-${randomBytes(6).toString("hex")}.scratch`);
}

/** Pieces of text that wait on disk. The file loses its name at once, so not even a killed process leaves it behind. */
export class Spool {
  private readonly handle: FileHandle;
  private readonly folder: string;
  private readonly sizes: number[] = [];

  private constructor(handle: FileHandle, folder: string) {
    this.handle = handle;
    this.folder = folder;
  }

  static async create(folder: string): Promise<Spool> {
    try {
      const path = await scratchPath(folder);
      const handle = await open(path, "wx+", 0o600);
      await rm(path);
      return new Spool(handle, folder);
    } catch (error) {
      throw fileError("write", `a scratch file in ${folder}`, error);
    }
  }

  async add(piece: string): Promise<void> {
    const bytes = Buffer.from(piece);
    this.sizes.push(bytes.length);
    await this.handle.writeFile(bytes).catch((error: unknown) => {
      throw fileError("write", `a scratch file in ${this.folder}`, error);
    });
  }

  async *pieces(): AsyncGenerator<string> {
    let position = 0;
    for (const size of this.sizes) {
      const { buffer, bytesRead } = await this.handle.read(Buffer.allocUnsafe(size), 0, size, position);
      position += size;
      yield buffer.toString("utf8", 0, bytesRead);
    }
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.handle.close();
  }
}
