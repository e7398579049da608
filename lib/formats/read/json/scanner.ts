import type { Item, Position } from "../../../record/item.ts";
import type { Reading } from "../reading.ts";
import { RecordText } from "../text-stream.ts";

/** A step of the scan. It yields whenever it has used up the text that it was fed. */
export type Scan<Result> = Generator<void, Result, void>;

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const LINE_FEED = 0x0a;
/** White space, the record separator of JSON text sequences, and the mark of a file that was joined on. */
const BETWEEN_VALUES = " \t\r\n\x1e\ufeff";
const AFTER_WORD = /[\s,:[\]{}"]/g;
const AFTER_LINE = /[\r\n]/g;

/** Cuts a stream of JSON into the texts of its values. It matches brackets and quotes, and checks nothing else. */
export class JsonScanner {
  line = 1;
  private readonly reading: Reading;
  private readonly taken = new RecordText();
  private text = "";
  private at = 0;
  private hasEnded = false;
  private depth = 0;
  private isInString = false;

  constructor(reading: Reading) {
    this.reading = reading;
  }

  /** Gives the next piece, or undefined at the end of the input. */
  feed(piece: string | undefined): void {
    // An escape at the very end of a piece leaves the position one past it.
    this.at -= this.text.length;
    this.text = piece ?? "";
    this.hasEnded = piece === undefined;
  }

  /** The next character that is not white space, or undefined at the end. */
  *peek(): Scan<string | undefined> {
    for (;;) {
      for (; this.at < this.text.length; this.at++) {
        const character = this.text[this.at] ?? "";
        if (!BETWEEN_VALUES.includes(character)) return character;
        if (character === "\n") this.line++;
      }
      if (this.hasEnded) return undefined;
      yield;
    }
  }

  *take(character: string): Scan<boolean> {
    if ((yield* this.peek()) !== character) return false;
    this.at++;
    return true;
  }

  *expect(character: string, description: string): Scan<void> {
    if (!(yield* this.take(character))) throw this.unexpected(description);
  }

  /**
   * The next value's text, or the dead letter for one over the size limit. Outside any document a word takes the rest
   * of its line with it, or each number in a comment would pass for a record.
   */
  *value(position: Position, isOutside = false): Scan<string | Item> {
    const first = yield* this.peek();
    if (first === undefined || ",:]}".includes(first)) throw this.unexpected("a value");
    const isWord = !'"[{'.includes(first);
    for (let start = this.at; ; start = 0) {
      const isWhole = isWord ? this.passWord(isOutside ? AFTER_LINE : AFTER_WORD) : this.passNested();
      const piece = this.text.slice(start, this.at);
      if (isWhole && this.taken.isEmpty) return piece;
      this.taken.add(piece);
      if (isWhole || (isWord && this.hasEnded)) return this.taken.take(position);
      if (this.hasEnded) throw this.unexpected(`the end of the value that starts on line ${position.line}`);
      yield;
    }
  }

  unexpected(expected: string): Error {
    return this.hasEnded
      ? this.reading.failure("FILE_CUT_OFF", `the JSON ends before ${expected}. Get a whole copy of it.`)
      : this.reading.failure("FILE_MALFORMED", `the JSON is broken on line ${this.line}: expected ${expected}.`);
  }

  private passWord(ending: RegExp): boolean {
    ending.lastIndex = this.taken.isEmpty ? this.at + 1 : this.at;
    const end = ending.exec(this.text)?.index;
    this.at = end ?? this.text.length;
    return end !== undefined;
  }

  private passNested(): boolean {
    const { text } = this;
    let { at, depth, isInString } = this;
    let isWhole = false;
    while (at < text.length && !isWhole) {
      const code = text.charCodeAt(at++);
      if (code === QUOTE) isInString = !isInString;
      else if (code === LINE_FEED) this.line++;
      else if (isInString) at += code === BACKSLASH ? 1 : 0;
      else if (code === 0x7b || code === 0x5b) depth++;
      else if (code === 0x7d || code === 0x5d) depth--;
      isWhole = depth === 0 && !isInString;
    }
    this.at = at;
    this.depth = depth;
    this.isInString = isInString;
    return isWhole;
  }
}
