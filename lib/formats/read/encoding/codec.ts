import { isUtf8 } from "node:buffer";

/**
 * Turns bytes into text without losing any. What does not decode becomes half a surrogate pair, so that a reader
 * finds damage with `isWellFormed()` and gets a damaged record's bytes back from `encode`.
 */
export interface Codec {
  name: string;
  /** How many of the bytes can be decoded without seeing what follows them. */
  wholeLength(bytes: Buffer): number;
  decode(bytes: Buffer): string;
  encode(text: string): Buffer;
}

const HIGH_BYTES = /[\x80-\xff]+/g;
const ESCAPE_BASE = 0xdc00;
const ESCAPED_RUN = /([\udc80-\udcff]+)/u;

function escapeBytes(bytes: Buffer): string {
  const units = Uint16Array.from(bytes, (byte) => (byte < 0x80 ? byte : ESCAPE_BASE + byte));
  return Buffer.from(units.buffer).toString("utf16le");
}

function encodeEscaped(text: string, encode: (text: string) => Buffer): Buffer {
  const parts = text.split(ESCAPED_RUN);
  return Buffer.concat(parts.map((part, index) => (index % 2 === 0 ? encode(part) : Buffer.from(part, "latin1"))));
}

/** The lines of bytes in any encoding that extends ASCII, each with its line end. */
function* byteLines(bytes: Buffer): Generator<Buffer> {
  let start = 0;
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] !== 0x0a && bytes[at] !== 0x0d && at < bytes.length - 1) continue;
    yield bytes.subarray(start, at + 1);
    start = at + 1;
  }
}

/** Escapes only the damaged stretches, since one line may hold many records. */
function decodeDamagedUtf8(bytes: Buffer): string {
  return bytes.toString("latin1").replace(HIGH_BYTES, (run) => {
    const stretch = Buffer.from(run, "latin1");
    return isUtf8(stretch) ? stretch.toString() : escapeBytes(stretch);
  });
}

export const UTF8: Codec = {
  name: "utf-8",
  wholeLength(bytes) {
    const lead = bytes.subarray(-3).findLastIndex((byte) => byte >= 0xc0);
    return lead === -1 ? bytes.length : Math.max(0, bytes.length - 3) + lead;
  },
  decode: (bytes) => (isUtf8(bytes) ? bytes.toString() : decodeDamagedUtf8(bytes)),
  encode: (text) => encodeEscaped(text, (part) => Buffer.from(part)),
};

function utf16(name: string): Codec {
  const ordered = (bytes: Buffer): Buffer => (name === "utf-16be" ? Buffer.from(bytes).swap16() : bytes);
  return {
    name,
    wholeLength(bytes) {
      const even = bytes.length & ~1;
      const high = bytes[name === "utf-16be" ? even - 2 : even - 1] ?? 0;
      return (high & 0xfc) === 0xd8 ? even - 2 : even;
    },
    decode(bytes) {
      const text = ordered(bytes.subarray(0, bytes.length & ~1)).toString("utf16le");
      return bytes.length % 2 === 0 ? text : text + String.fromCharCode(ESCAPE_BASE + (bytes.at(-1) ?? 0));
    },
    encode: (text) => ordered(Buffer.from(text, "utf16le")),
  };
}

async function legacy(name: string): Promise<Codec> {
  const { default: iconv } = await import("iconv-lite");
  const decode = (bytes: Buffer): string => iconv.decode(bytes, name, { stripBOM: false });
  const encode = (text: string): Buffer => iconv.encode(text, name);
  if (name.startsWith("utf-32")) {
    return { name, wholeLength: ({ length }) => length & ~3, decode, encode };
  }
  function decodeLine(line: Buffer): string {
    const text = decode(line);
    return text.includes("\ufffd") ? escapeBytes(line) : text;
  }
  return {
    name,
    wholeLength(bytes) {
      // No code page uses a byte below "0" inside a character.
      const safe = bytes.findLastIndex((byte) => byte < 0x30) + 1;
      if (bytes.length - safe < 4096) return safe;
      const ends = [0, 1, 2, 3].map((back) => bytes.length - back);
      return ends.find((end) => !decode(bytes.subarray(safe, end)).slice(-2).includes("\ufffd")) ?? bytes.length;
    },
    decode(bytes) {
      const text = decode(bytes);
      return text.includes("\ufffd") ? Array.from(byteLines(bytes), decodeLine).join("") : text;
    },
    encode: (text) => encodeEscaped(text, encode),
  };
}

/** Reads the stretches that are UTF-8 as such: rows are often appended to a Western file by another program. */
export function toleratingUtf8(codec: Codec): Codec {
  const looksUtf8 = /^(?:[\xc2-\xc5][\x80-\xbf]|[\xe1-\xed][\x80-\xbf]{2}|\xf0\x9f[\x80-\xbf]{2})+$/;
  return {
    ...codec,
    decode(bytes) {
      let text = "";
      let start = 0;
      for (const { 0: run, index } of bytes.toString("latin1").matchAll(HIGH_BYTES)) {
        if (!looksUtf8.test(run)) continue;
        text += codec.decode(bytes.subarray(start, index)) + UTF8.decode(Buffer.from(run, "latin1"));
        start = index + run.length;
      }
      return text + codec.decode(bytes.subarray(start));
    },
  };
}

/** `name` comes from `encodingNamed`. */
export async function codecFor(name: string): Promise<Codec> {
  if (name === "utf-8") return UTF8;
  return name.startsWith("utf-16") ? utf16(name) : legacy(name);
}
