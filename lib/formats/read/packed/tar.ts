import { pipeline, Readable, type Writable } from "node:stream";
import { extract } from "tar-stream";
import type { Bytes, Reading } from "../reading.ts";
import type { Member } from "./member.ts";

const BLOCK = 512;

export async function* tarMembers(bytes: Bytes, reading: Reading): AsyncGenerator<Member> {
  const archive = extract();
  let size = 0;
  let lastMemberEnd = 0;
  let inputError: unknown;

  async function* counted(): Bytes {
    try {
      for await (const piece of bytes) {
        size += piece.length;
        yield piece;
      }
    } catch (error) {
      inputError = error;
      throw error;
    }
  }

  function failure(error: unknown): Error {
    const isCutOff = inputError === undefined && size < lastMemberEnd + BLOCK;
    return isCutOff ? reading.cutOff("tar archive") : reading.damaged("tar archive", inputError ?? error);
  }

  async function* contentOf(entry: AsyncIterator<unknown>): Bytes {
    try {
      // Closing an entry early would end the whole archive, so it is never closed here.
      for (let next = await entry.next(); !next.done; next = await entry.next()) yield next.value as Buffer;
    } catch (error) {
      throw failure(error);
    }
  }

  pipeline(Readable.from(counted(), { objectMode: false }), archive as unknown as Writable, () => {});
  try {
    for await (const entry of archive) {
      const { name, type, size: length } = entry.header;
      const pieces = entry[Symbol.asyncIterator]();
      lastMemberEnd = entry.offset + BLOCK + Math.ceil(length / BLOCK) * BLOCK;
      if (type === "file" || type === "contiguous-file") yield { name, bytes: contentOf(pieces) };
      while (!(await pieces.next()).done);
    }
  } catch (error) {
    throw failure(error);
  } finally {
    archive.destroy();
  }
  // A whole archive ends with blocks of zeros. Without them it may have been cut between two members.
  if (size < lastMemberEnd + BLOCK) throw reading.cutOff("tar archive");
}
