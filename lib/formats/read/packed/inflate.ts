import { createGunzip, createZstdDecompress, type Gunzip, type ZstdDecompress } from "node:zlib";
import { errorCode } from "../../../base/errors.ts";
import type { Bytes, Reading } from "../reading.ts";

const OUTPUT_BYTES = 64 * 1024;
/** zlib passes over input that ends inside the mark of a next zstd frame. An empty frame after it brings that out. */
const PART_OF_ZSTD_MARK = /28(?:b5(?:2f)?)?$/;
const EMPTY_ZSTD_FRAME = Buffer.from("502a4d1800000000", "hex");

/** Resolves once the stream has taken the piece, or never will. */
function write(stream: Gunzip | ZstdDecompress, piece: Buffer): Promise<void> {
  return new Promise((resolve) => {
    function done(): void {
      stream.off("close", done);
      resolve();
    }
    stream.once("close", done).write(piece, done);
  });
}

/** Every member of a gzip or zstd stream. zlib stops without a word at some bytes that follow one; this does not. */
export async function* inflate(kind: "gzip" | "zstd", bytes: Bytes, reading: Reading): Bytes {
  const stream = (kind === "gzip" ? createGunzip : createZstdDecompress)({ chunkSize: OUTPUT_BYTES });
  let isWanted = true;
  /** Where the input ends, less the zeros that tapes and block devices pad it with. */
  let contentEnd = 0;

  async function feed(): Promise<void> {
    let fed = 0;
    let ending = "";
    for await (const piece of bytes) {
      const last = piece.findLastIndex((byte) => byte !== 0);
      if (last !== -1) contentEnd = fed + last + 1;
      const hasStopped = stream.bytesWritten < fed;
      fed += piece.length;
      ending = (ending + piece.subarray(-3).toString("hex")).slice(-6);
      if (!hasStopped && !stream.destroyed) await write(stream, piece);
      if (!isWanted || contentEnd > stream.bytesWritten) break;
    }
    if (kind === "zstd" && PART_OF_ZSTD_MARK.test(ending) && stream.bytesWritten === fed && !stream.destroyed) {
      contentEnd = fed + EMPTY_ZSTD_FRAME.length;
      await write(stream, EMPTY_ZSTD_FRAME);
    }
    stream.end();
  }

  const feeding = feed();
  feeding.catch((error: Error) => stream.destroy(error));
  try {
    yield* stream;
    await feeding;
  } catch (error) {
    throw errorCode(error) === "Z_BUF_ERROR" ? reading.cutOff(`${kind} data`) : reading.damaged(`${kind} data`, error);
  } finally {
    isWanted = false;
    stream.destroy();
  }
  if (contentEnd > stream.bytesWritten) throw reading.damaged(`${kind} data`, "other bytes follow its end");
}
