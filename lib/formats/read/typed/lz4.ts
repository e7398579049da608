import { checkBlockSize } from "./block.ts";

const MIN_MATCH = 4;

/** Appends one block to the output and gives the new length. A match may reach back into earlier blocks. */
function appendBlock(block: Buffer, output: Buffer, start: number): number {
  let at = 0;
  let end = start;
  function length(short: number): number {
    let total = short;
    for (let more = short === 15 ? 255 : 0; more === 255; total += more) more = block.readUInt8(at++);
    return total;
  }
  for (;;) {
    const token = block.readUInt8(at++);
    const literals = length(token >> 4);
    end += block.copy(output, end, at, at + literals);
    at += literals;
    if (at >= block.length) return end;
    const distance = block.readUInt16LE(at);
    at += 2;
    const matchEnd = end + length(token & 15) + MIN_MATCH;
    if (distance === 0 || distance > end || matchEnd > output.length) throw new Error("an LZ4 block is not valid");
    for (; end < matchEnd; end++) output[end] = output[end - distance] ?? 0;
  }
}

/** Unpacks an LZ4 frame, which is how Feather files are compressed unless their writer chose otherwise. */
export function unpackLz4Frame(frame: Buffer): Buffer {
  const flags = frame.readUInt8(4);
  const largestBlock = 2 ** (8 + 2 * ((frame.readUInt8(5) >> 4) & 7));
  let at = 7 + (flags & 0x08 ? 8 : 0) + (flags & 0x01 ? 4 : 0);
  let output = Buffer.alloc(0);
  let end = 0;
  for (let header = frame.readUInt32LE(at); header !== 0; header = frame.readUInt32LE(at)) {
    const block = frame.subarray(at + 4, at + 4 + (header & 0x7fffffff));
    const needed = checkBlockSize(end + Math.min(largestBlock, block.length * 255));
    if (needed > output.length) output = Buffer.concat([output], Math.max(needed, 2 * end));
    end = header >>> 31 ? end + block.copy(output, end) : appendBlock(block, output, end);
    at += 4 + block.length + (flags & 0x10 ? 4 : 0);
  }
  return output.subarray(0, end);
}
