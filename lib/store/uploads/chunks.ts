import type { Sql } from "../../../db/connect.ts";
import { RootlineError } from "../../base/errors.ts";
import type { Upload } from "./uploads.ts";

const CHUNK_BYTES = 1024 * 1024;

/** Stores an upload's bytes as they come, a chunk to a statement. */
export async function writeChunks(sql: Sql, uploadId: number, content: AsyncIterable<Uint8Array>): Promise<void> {
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  let start = 0;
  let filled = 0;
  async function flush(): Promise<void> {
    await sql`
      insert into upload_chunks (upload_id, start, bytes) values (${uploadId}, ${start}, ${chunk.subarray(0, filled)})`;
    start += filled;
    filled = 0;
  }
  for await (const piece of content) {
    for (let at = 0; at < piece.length; ) {
      const part = piece.subarray(at, at + CHUNK_BYTES - filled);
      chunk.set(part, filled);
      filled += part.length;
      at += part.length;
      if (filled === CHUNK_BYTES) await flush();
    }
  }
  if (filled > 0) await flush();
}

export async function* readChunks(sql: Sql, { id, filename, size }: Upload): AsyncGenerator<Buffer> {
  for (let start = 0; start < size; ) {
    const [chunk] = await sql<{ bytes: Buffer }[]>`
      select bytes from upload_chunks where upload_id = ${id} and start = ${start}`;
    if (!chunk) throw new RootlineError("UPLOAD_MISSING", `${filename} was replaced while it was read. Try again.`);
    start += chunk.bytes.length;
    yield chunk.bytes;
  }
}
