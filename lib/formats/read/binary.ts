import { itemFromBytes, oversizedItem } from "../../record/item.ts";
import { MAX_RECORD_BYTES } from "../../record/limits.ts";
import type { Bytes, Items } from "./reading.ts";

/** The whole input as one record, even when it is empty. */
export async function* readBinary(bytes: Bytes): Items {
  const kept: Buffer[] = [];
  let size = 0;
  for await (const piece of bytes) {
    if (size <= MAX_RECORD_BYTES) kept.push(piece);
    size += piece.length;
  }
  const start = Buffer.concat(kept);
  yield [size > MAX_RECORD_BYTES ? oversizedItem(start, size) : itemFromBytes("Binary", start)];
}
