import { open } from "node:fs/promises";
import type { Bytes, Reading } from "./reading.ts";

const MAX_BUFFERED_BYTES = 256 * 1024 * 1024;

/** Bytes to read, with the path of a plain file that holds the same, if there is one. */
export interface Content {
  bytes: Bytes;
  path?: string;
}

/** For formats that keep their index at the end: the path of the plain file, or else the bytes in memory. */
export async function seekable({ bytes, path }: Content, reading: Reading): Promise<string | Buffer> {
  if (path !== undefined) return path;
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const piece of bytes) {
    size += piece.length;
    if (size > MAX_BUFFERED_BYTES) {
      const limit = `over the limit of ${MAX_BUFFERED_BYTES / 2 ** 20} MiB`;
      throw reading.failure(
        "FILE_TOO_LARGE",
        `its format is read from the end, and it is ${limit} for that. Save it as a plain file first.`,
      );
    }
    pieces.push(piece);
  }
  return Buffer.concat(pieces);
}

export interface SeekableFile {
  byteLength: number;
  slice(start: number, end?: number): Promise<ArrayBuffer>;
  close(): Promise<void>;
}

export async function openSeekable(content: Content, reading: Reading): Promise<SeekableFile> {
  const source = await seekable(content, reading);
  if (typeof source !== "string") {
    const slice = async (start: number, end?: number): Promise<ArrayBuffer> =>
      new Uint8Array(source.subarray(start, end)).buffer;
    return { byteLength: source.length, slice, async close() {} };
  }
  const handle = await open(source);
  const { size } = await handle.stat();
  return {
    byteLength: size,
    async slice(start, end = size) {
      const bytes = new Uint8Array(Math.min(end, size) - start);
      await handle.read(bytes, 0, bytes.length, start);
      return bytes.buffer;
    },
    close: () => handle.close(),
  };
}
