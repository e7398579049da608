import { type Codec, codecFor } from "./codec.ts";
import { encodingNamed } from "./encoding-names.ts";
import { peek } from "./peek.ts";
import type { Bytes, Reading } from "./reading.ts";
import type { TextStream } from "./text-stream.ts";

const MARKS: [string, Buffer][] = [
  ["utf-8", Buffer.from([0xef, 0xbb, 0xbf])],
  ["utf-16le", Buffer.from([0xff, 0xfe])],
  ["utf-16be", Buffer.from([0xfe, 0xff])],
];

async function* decodeAll(bytes: Bytes, codec: Codec, skip: number): AsyncGenerator<string> {
  let held: Buffer = Buffer.alloc(0);
  for await (const piece of bytes) {
    const joined = held.length > 0 ? Buffer.concat([held, piece.subarray(skip)]) : piece.subarray(skip);
    skip = Math.max(0, skip - piece.length);
    const whole = codec.wholeLength(joined);
    held = joined.subarray(whole);
    if (whole > 0) yield codec.decode(joined.subarray(0, whole));
  }
  if (held.length > 0) yield codec.decode(held);
}

export async function decodeText(bytes: Bytes, reading: Reading): Promise<TextStream> {
  const { head, all } = await peek(bytes, 4);
  const start = Buffer.concat(head);
  const [marked, mark] = MARKS.find(([, bytes]) => start.subarray(0, bytes.length).equals(bytes)) ?? [];
  const codec = await codecFor(marked ?? encodingNamed(reading.options.encoding ?? "") ?? "utf-8");
  return { pieces: decodeAll(all, codec, mark?.length ?? 0), codec: () => codec };
}
