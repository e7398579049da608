import { createWriteStream, existsSync } from "node:fs";
import { type FileHandle, mkdir, open, opendir, utimes } from "node:fs/promises";
import { dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { errorCode, fileError, RootlineError } from "../../lib/base/errors.ts";
import { damaged, type Entry } from "./archive.ts";

/** As much of a file as it held when it was opened, though a sink may be appending to it. */
async function* firstBytes(file: FileHandle, size: number, path: string): AsyncGenerator<Uint8Array> {
  if (size === 0) return;
  const stream = file.createReadStream({ end: size - 1, autoClose: false });
  yield* stream;
  if (stream.bytesRead < size) throw new RootlineError("FILE_CHANGED", `${path} shrank while it was read. Try again.`);
}

/** The entries for a folder under the home and all that it holds. */
export async function* folderEntries(home: string, name: string, warn: (text: string) => void): AsyncGenerator<Entry> {
  if (!existsSync(join(home, name))) return;
  yield { header: { name, type: "directory" }, body: [] };
  for await (const item of await opendir(join(home, name))) {
    const itemName = `${name}/${item.name}`;
    const path = join(home, itemName);
    if (item.isDirectory()) yield* folderEntries(home, itemName, warn);
    else if (!item.isFile()) warn(`${path} is a link or a special file, so the backup leaves it out.`);
    else {
      await using file = await open(path).catch((error: unknown) =>
        errorCode(error) === "ENOENT" ? undefined : Promise.reject(fileError("read", path, error)),
      );
      if (!file) continue;
      const { size, mtime, mode } = await file.stat();
      yield { header: { name: itemName, size, mtime, mode: mode & 0o777 }, body: firstBytes(file, size, path) };
    }
  }
}

/** Writes one such entry below a folder, and never outside it. */
export async function unpackEntry({ header, body }: Entry, folder: string): Promise<void> {
  const isPlain = header.type === "file" || header.type === "directory";
  if (!isPlain || header.name.split("/").includes("..")) throw damaged(`it holds the stray entry ${header.name}`);
  const path = join(folder, header.name);
  try {
    await mkdir(header.type === "directory" ? path : dirname(path), { recursive: true });
    if (header.type === "directory") return;
    await pipeline(body, createWriteStream(path, { mode: (header.mode ?? 0o600) & 0o777, flush: true }));
    if (header.mtime) await utimes(path, header.mtime, header.mtime);
  } catch (error) {
    throw fileError("write", path, error);
  }
}
