import iconv from "iconv-lite";
import { CODE_PAGES, type CodePage } from "./languages.ts";

/** Below this, no code page makes sense of the bytes, and they are more likely damage. */
const LEAST_FIT = 0.4;
/** A word of another language than the file's main one, such as a name, counts nearly in full. */
const OTHER_LANGUAGE = 0.85;
/** Beyond this many bytes outside ASCII, it counts for less and less how common a code page is. */
const WEIGHED_BYTES = 16;
const LONGEST_WORD = 200;
/** Damage that happens to spell a word in some code page: a UTF-16 mark, filler, or a UTF-8 character that was cut. */
const DEBRIS = /\xff\xfe|\xfe\xff|^\xff+$|^[a-z\d]*(?:[\xc2\xc3]|\xe2[\x80-\x9f])$/;

function sum(numbers: number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}

function fitOf({ encoding, weight, languages }: CodePage, words: Buffer[]): number {
  const encode = (text: string): Buffer => iconv.encode(text, encoding);
  const fits = words.map((word) => {
    const text = iconv.decode(word, encoding);
    return languages.map((fit) => fit(text, encode) - (text.includes("\ufffd") ? 2 : 0));
  });
  const totals = languages.map((_, main) =>
    sum(fits.map((byLanguage) => Math.max(byLanguage[main] ?? 0, OTHER_LANGUAGE * Math.max(...byLanguage)))),
  );
  const size = sum(words.map((word) => word.filter((byte) => byte >= 0x80).length));
  return (weight ** Math.min(1, WEIGHED_BYTES / size) * Math.max(...totals)) / size;
}

/**
 * The code page in which these words read most like a language. Statistical detectors need paragraphs of prose,
 * and a table often has only a few accented names, so this goes by each language's letters instead.
 */
export function guessCodePage(words: Buffer[]): string | undefined {
  if (words.every((word) => DEBRIS.test(word.toString("latin1")))) return undefined;
  const sample = words.map((word) => {
    const start = word.length > LONGEST_WORD ? Math.max(0, word.findIndex((byte) => byte >= 0x80) - 1) : 0;
    return word.subarray(start, start + LONGEST_WORD);
  });
  const ranked = CODE_PAGES.map((page) => ({ ...page, fit: fitOf(page, sample) }));
  const [best] = ranked.toSorted((left, right) => right.fit - left.fit);
  return best && best.fit >= LEAST_FIT ? best.encoding : undefined;
}
