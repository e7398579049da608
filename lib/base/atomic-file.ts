import { randomBytes } from "node:crypto";
import { rmSync } from "node:fs";
import { type FileHandle, mkdir, open, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { errorCode, fileError } from "./errors.ts";
import { truePath } from "./true-path.ts";

/** `process.exit`, as on a closed pipe or a second Ctrl-C, runs no disposal. */
const drafts = new Set<string>();
process.once("exit", () => {
  for (const draft of drafts) rmSync(draft, { force: true });
});

/** So much may wait in the system's cache before it is sent to the disk, while writing goes on. */
const FLUSH_AFTER_BYTES = 32 * 1024 * 1024;

/** Makes a rename survive a power cut. Windows and some file systems cannot, and need not. */
async function syncFolder(path: string): Promise<void> {
  const folder = await open(path).catch(() => undefined);
  await folder?.sync().catch(() => {});
  await folder?.close();
}

/** A file that appears under its name only once it is whole. A device or a pipe is written directly. */
export class AtomicFile {
  readonly path: string;
  private readonly handle: FileHandle;
  private draft: { path: string; target: string } | undefined;
  private publishedSize: number | undefined;
  private hasUnpublished = false;
  private unflushedBytes = 0;
  private flushing: Promise<unknown> = Promise.resolve();

  private constructor(path: string, handle: FileHandle, draft?: { path: string; target: string }) {
    this.path = path;
    this.handle = handle;
    this.draft = draft;
    if (draft) drafts.add(draft.path);
  }

  /** Makes parent folders. A file that is replaced keeps its permissions, and a link keeps pointing at it. */
  static async create(path: string, mode?: number): Promise<AtomicFile> {
    try {
      const existing = await stat(path).catch(() => undefined);
      if (existing && !existing.isFile()) return new AtomicFile(path, await open(path, "w"));
      const target = await truePath(path);
      await mkdir(dirname(target), { recursive: true }).catch((error: unknown) => {
        // A file is in the way, which opening the draft reports better.
        if (errorCode(error) !== "EEXIST") throw error;
      });
      const draft = join(
        dirname(target),
        `.${basename(target).slice(0, 60)}.${randomBytes(4).toString("hex")}.partial`,
      );
      return new AtomicFile(path, await open(draft, "wx", existing?.mode ?? mode), { path: draft, target });
    } catch (error) {
      throw fileError("write", path, error);
    }
  }

  async write(data: string | Uint8Array): Promise<void> {
    this.hasUnpublished = true;
    await this.naming(this.handle.writeFile(data));
    this.unflushedBytes += data.length;
    if (!this.draft || this.unflushedBytes < FLUSH_AFTER_BYTES) return;
    this.unflushedBytes = 0;
    // The system reports a failed flush only once, so `publish` must see this one's.
    this.flushing = this.flushing.then(() => this.handle.datasync());
    this.flushing.catch(() => {});
  }

  /** Puts what has been written on disk, under the file's name. Later writes append to it there. */
  async publish(): Promise<void> {
    const stats = await this.handle.stat();
    if (!stats.isFile()) return;
    await this.naming(this.flushing.then(() => this.handle.datasync()));
    if (this.draft) {
      await this.naming(rename(this.draft.path, this.draft.target));
      await syncFolder(dirname(this.draft.target));
      drafts.delete(this.draft.path);
    }
    this.draft = undefined;
    this.publishedSize = stats.size;
    this.hasUnpublished = false;
  }

  /** Closes the file, and takes back all that was not published. */
  async [Symbol.asyncDispose](): Promise<void> {
    if (this.hasUnpublished && this.publishedSize !== undefined) await this.handle.truncate(this.publishedSize);
    await this.handle.close();
    if (!this.draft) return;
    await rm(this.draft.path, { force: true });
    drafts.delete(this.draft.path);
  }

  private naming(work: Promise<void>): Promise<void> {
    return work.catch((error: unknown) => Promise.reject(fileError("write", this.path, error)));
  }
}
