import { isAscii } from "node:buffer";
import { type Codec, codecFor, toleratingUtf8, UTF8 } from "./encoding/codec.ts";
import { byteOrderMark, foreignWords, isMostlyUtf8, unmarkedUtf16 } from "./encoding/unicode.ts";
import { encodingNamed } from "./encoding-names.ts";
import { peek } from "./peek.ts";
import type { Bytes, Reading } from "./reading.ts";
import type { TextStream } from "./text-stream.ts";

const START_BYTES = 4096;
/** The encoding is judged by at most this many bytes, from the first that is outside ASCII. */
const SAMPLE_BYTES = 2 * 1024 * 1024;
/** The end of plain ASCII waits for the next piece, in case that goes on with the same word. */
const WORD_BYTES = 32;

interface EncodingHints {
  contentType?: string;
  mayGuess?: boolean;
}

async function* decodeWith(codec: Codec, bytes: Bytes, skip = 0): AsyncGenerator<string> {
  let held: Buffer = Buffer.alloc(0);
  let unwanted = skip;
  for await (const piece of bytes) {
    const joined = held.length > 0 ? Buffer.concat([held, piece]) : piece.subarray(unwanted);
    unwanted = Math.max(0, unwanted - piece.length);
    const whole = codec.wholeLength(joined);
    held = joined.subarray(whole);
    if (whole > 0) yield codec.decode(joined.subarray(0, whole));
  }
  if (held.length > 0) yield codec.decode(held);
}

/** The code page that an HTTP header or an XML declaration names. */
function declaredCodePage(start: Buffer, contentType = ""): string | undefined {
  const inHeader = /charset\s*=\s*"?([\w-]+)/i.exec(contentType);
  const inXml = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/.exec(start.toString("latin1"));
  const names = [inHeader, inXml].map((match) => encodingNamed(match?.[1] ?? ""));
  return names.find((name) => name !== undefined && !name.startsWith("utf-"));
}

/** A declaration often outlives a conversion to UTF-8, so bytes that are UTF-8 overrule it. */
async function chooseCodec(sample: Buffer, declared: string | undefined, reading: Reading): Promise<Codec> {
  if (isMostlyUtf8(sample)) return UTF8;
  if (declared) return codecFor(declared);
  const { guessCodePage } = await import("./encoding/guess.ts");
  const name = guessCodePage(foreignWords(sample));
  if (!name) return UTF8;
  const advice = "If its letters look wrong, set encoding.";
  reading.warn("ENCODING_GUESSED", `It is not UTF-8, and was read as ${name}. ${advice}`);
  const codec = await codecFor(name);
  return name === "windows-1252" ? toleratingUtf8(codec) : codec;
}

/** Passes ASCII on as it comes, and settles the encoding at the first byte beyond it, however deep that lies. */
function decodeOnceKnown(bytes: Bytes, declared: string | undefined, reading: Reading): TextStream {
  let codec = UTF8;
  async function* pieces(): AsyncGenerator<string> {
    const iterator = bytes[Symbol.asyncIterator]();
    let held: Buffer = Buffer.alloc(0);
    async function* rest(): Bytes {
      yield held;
      yield* { [Symbol.asyncIterator]: () => iterator };
    }
    try {
      while (isAscii(held)) {
        if (held.length > WORD_BYTES) yield held.toString("latin1", 0, held.length - WORD_BYTES);
        held = held.subarray(-WORD_BYTES);
        const next = await iterator.next();
        if (next.done) return yield held.toString("latin1");
        held = Buffer.concat([held, next.value]);
      }
      const { head, ended, all } = await peek(rest(), SAMPLE_BYTES);
      const sample = Buffer.concat(head);
      codec = await chooseCodec(ended ? sample : sample.subarray(0, UTF8.wholeLength(sample)), declared, reading);
      reading.detected.encoding = codec.name;
      yield* decodeWith(codec, all);
    } finally {
      await iterator.return?.();
    }
  }
  return { pieces: pieces(), codec: () => codec };
}

/** Text in any encoding. A byte-order mark decides, then the `encoding` option, then the bytes themselves. */
export async function decodeText(bytes: Bytes, reading: Reading, hints: EncodingHints = {}): Promise<TextStream> {
  const { head, all } = await peek(bytes, START_BYTES);
  const start = Buffer.concat(head).subarray(0, START_BYTES);
  const mark = byteOrderMark(start);
  const known = mark?.encoding ?? encodingNamed(reading.options.encoding ?? "") ?? unmarkedUtf16(start);
  reading.detected.encoding = known ?? UTF8.name;
  if (!known && hints.mayGuess) return decodeOnceKnown(all, declaredCodePage(start, hints.contentType), reading);
  const codec = await codecFor(reading.detected.encoding);
  return { pieces: decodeWith(codec, all, mark?.length), codec: () => codec };
}
