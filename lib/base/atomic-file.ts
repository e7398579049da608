import { randomBytes } from "node:crypto";
import { type FileHandle, mkdir, open, realpath, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { fileError } from "./errors.ts";

/** A file that appears under its name only once it is whole. A device or a pipe is written directly. */
export class AtomicFile {
  readonly path: string;
  private readonly handle: FileHandle;
  private draft: { path: string; target: string } | undefined;

  private constructor(path: string, handle: FileHandle, draft?: { path: string; target: string }) {
    this.path = path;
    this.handle = handle;
    this.draft = draft;
  }

  /** Makes parent folders. A file that is replaced keeps its permissions, and a link keeps pointing at it. */
  static async create(path: string): Promise<AtomicFile> {
    try {
      const existing = await stat(path).catch(() => undefined);
      if (existing && !existing.isFile()) return new AtomicFile(path, await open(path, "w"));
      const target = existing ? await realpath(path) : path;
      await mkdir(dirname(target), { recursive: true });
      const draft = join(
        dirname(target),
        `.${basename(target).slice(0, 60)}.${randomBytes(4).toString("hex")}.partial`,
      );
      return new AtomicFile(path, await open(draft, "wx", existing?.mode), { path: draft, target });
    } catch (error) {
      throw fileError("write", path, error);
    }
  }

  async write(data: string | Uint8Array): Promise<void> {
    await this.naming(this.handle.writeFile(data));
  }

  /** Puts what has been written on disk, under the file's name. Later writes append to it there. */
  async publish(): Promise<void> {
    if ((await this.handle.stat()).isFile()) await this.naming(this.handle.datasync());
    if (this.draft) await this.naming(rename(this.draft.path, this.draft.target));
    this.draft = undefined;
  }

  /** Closes the file, and removes it unless it was published. */
  async [Symbol.asyncDispose](): Promise<void> {
    await this.handle.close();
    if (this.draft) await rm(this.draft.path, { force: true });
  }

  private naming(work: Promise<void>): Promise<void> {
    return work.catch((error: unknown) => Promise.reject(fileError("write", this.path, error)));
  }
}
