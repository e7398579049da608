import { isUtf8 } from "node:buffer";

const MARKS: [encoding: string, mark: string][] = [
  ["utf-8", "efbbbf"],
  ["utf-32le", "fffe0000"],
  ["utf-32be", "0000feff"],
  ["utf-16le", "fffe"],
  ["utf-16be", "feff"],
];

export function byteOrderMark(start: Buffer): { encoding: string; length: number } | undefined {
  const hex = start.toString("hex", 0, 4);
  const found = MARKS.find(([, mark]) => hex.startsWith(mark));
  return found && { encoding: found[0], length: found[1].length / 2 };
}

/** In UTF-16 each ASCII character, and so each line end, has a zero byte on the same side. */
export function unmarkedUtf16(start: Buffer): string | undefined {
  const units = start.length >> 1;
  const lineFeedBytes = start.filter((byte) => byte === 0x0a).length;
  const scores = [0, 1].map((low) => {
    let ascii = 0;
    let lineFeeds = 0;
    for (let at = 0; at < units * 2; at += 2) {
      const code = start[at + 1 - low] === 0 ? (start[at + low] ?? 0) : 0;
      if (code === 0x0a) lineFeeds++;
      if ((code >= 0x20 && code < 0x7f) || code === 0x09 || code === 0x0a || code === 0x0d) ascii++;
    }
    const fewest = lineFeeds === lineFeedBytes ? 2 : Math.max(3, units / 50);
    const hasWideLines = lineFeeds * 2 > lineFeedBytes && ascii >= fewest;
    return ascii >= 2 && (ascii * 2 > units || hasWideLines) ? ascii : 0;
  });
  const [little = 0, big = 0] = scores;
  if (little === big) return undefined;
  return little > big ? "utf-16le" : "utf-16be";
}

/** The encoding is judged by this many words or lines. */
const SAMPLE_SIZE = 300;

/** The first stretches between breaks that hold a byte outside ASCII. */
function foreignStretches(bytes: Buffer, isBreak: (byte: number) => boolean): Buffer[] {
  const stretches: Buffer[] = [];
  let start = 0;
  let isForeign = false;
  for (let at = 0; at <= bytes.length && stretches.length < SAMPLE_SIZE; at++) {
    const byte = bytes[at] ?? 0x0a;
    if (byte >= 0x80) isForeign = true;
    if (!isBreak(byte)) continue;
    if (isForeign) stretches.push(bytes.subarray(start, at));
    start = at + 1;
    isForeign = false;
  }
  return stretches;
}

/** No code page uses a byte below "0", or one of ";<>", inside a character. */
export function foreignWords(bytes: Buffer): Buffer[] {
  return foreignStretches(bytes, (byte) => byte < 0x30 || byte === 0x3b || byte === 0x3c || byte === 0x3e);
}

/** What Korean or Chinese bytes mostly spell when they happen to be valid UTF-8: rare letters, or one or two alone. */
const ACCIDENTAL = /[\u0180-\u02ff\u0500-\u058f\u0700-\u07ff]|^[\u00c0-\u07ff]{1,2}$/;

function isConvincing(word: Buffer): boolean {
  return isUtf8(word) && !ACCIDENTAL.test(word.toString());
}

/** Whether these bytes are UTF-8, though some of their words or lines may be damaged. */
export function isMostlyUtf8(bytes: Buffer): boolean {
  const words = foreignWords(bytes);
  if (words.filter(isConvincing).length * 3 >= words.filter((word) => !isUtf8(word)).length) return true;
  // One damaged line can hold more words than all the sound ones.
  const lines = foreignStretches(bytes, (byte) => byte === 0x0a || byte === 0x0d);
  const sound = lines.filter((line) => isUtf8(line));
  return sound.filter((line) => foreignWords(line).some(isConvincing)).length >= lines.length - sound.length;
}
