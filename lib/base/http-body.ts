import { pipeline, Readable, type Transform } from "node:stream";
import zlib from "node:zlib";
import { errorCode, RootlineError } from "./errors.ts";
import { TransientError } from "./retry.ts";

export const ACCEPT_ENCODING = "gzip, deflate, br";

/** `fetch` flushes a stream that was cut off and calls it whole. These fail, as they do by default. */
const DECODERS = new Map<string, (start: Buffer) => Transform>([
  ["gzip", () => zlib.createGunzip()],
  ["x-gzip", () => zlib.createGunzip()],
  ["br", () => zlib.createBrotliDecompress()],
  ["zstd", () => zlib.createZstdDecompress()],
  // Some servers send "deflate" without the zlib header that it should have.
  ["deflate", (start) => ((start[0] ?? 0) % 16 === 8 ? zlib.createInflate() : zlib.createInflateRaw())],
]);

/** Values that mean no compression. Some servers put the charset here. */
const UNCOMPRESSED = /^(?:|identity|none|binary|utf-?8)$/;

async function* decompress(chunks: AsyncIterable<Buffer>, coding: string, host: string): AsyncGenerator<Buffer> {
  const decoderFor = DECODERS.get(coding);
  if (!decoderFor) {
    const message = `${host} sent a body in a Content-Encoding that is not supported. Ask it for one of: ${ACCEPT_ENCODING}.`;
    throw new RootlineError("RESPONSE_ENCODING_UNKNOWN", message);
  }
  const rest = chunks[Symbol.asyncIterator]();
  const first = await rest.next();
  if (first.done) return;
  async function* all(): AsyncGenerator<Buffer> {
    yield first.value;
    yield* { [Symbol.asyncIterator]: () => rest };
  }
  try {
    // A failure anywhere in the pipeline surfaces where its last stream is read.
    yield* pipeline(Readable.from(all()), decoderFor(first.value), () => {});
  } catch (error) {
    if (!/^(?:Z_|ZSTD_|ERR__ERROR_)/.test(errorCode(error) ?? "")) throw error;
    const message = `${host} sent a ${coding} body that is cut off or damaged. Check the server and any proxy.`;
    throw new TransientError("RESPONSE_CUT_OFF", message, { cause: error });
  }
}

/** A body's bytes with its Content-Encoding undone. */
export function decodeBody(
  chunks: AsyncIterable<Buffer>,
  contentEncoding: string,
  host: string,
): AsyncIterable<Buffer> {
  return contentEncoding
    .toLowerCase()
    .split(",")
    .map((coding) => coding.trim())
    .filter((coding) => !UNCOMPRESSED.test(coding))
    .reduceRight((decoded, coding) => decompress(decoded, coding, host), chunks);
}

/** Up to `limit` bytes from the start of a body. The rest is not downloaded. */
export async function readStart(body: AsyncIterable<Buffer>, limit: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body) {
    chunks.push(chunk);
    size += chunk.length;
    if (size >= limit) break;
  }
  return Buffer.concat(chunks, Math.min(size, limit));
}
