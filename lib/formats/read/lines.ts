import type { Item } from "../../record/item.ts";
import type { Items } from "./reading.ts";
import { damagedItem, RecordText, type TextStream } from "./text-stream.ts";

const BLANK = /^\p{White_Space}*$/u;
const BYTE_ORDER_MARK = 0xfeff;
const CARRIAGE_RETURN = 0x0d;

interface LineRules {
  kind: "Json" | "Text";
  /** The character that ends a line. One carriage return before it goes too. */
  lineEnd: string;
  maxLineBytes?: number;
}

/** One item for each line that is not blank. */
export async function* readLines(stream: TextStream, { kind, lineEnd, maxLineBytes }: LineRules): Items {
  const unfinished = new RecordText(maxLineBytes);
  let line = 0;
  let items: Item[] = [];

  function add(whole: string | Item, isEnded: boolean): void {
    line++;
    if (typeof whole !== "string") return void items.push(whole);
    let text = isEnded && whole.charCodeAt(whole.length - 1) === CARRIAGE_RETURN ? whole.slice(0, -1) : whole;
    // Files that were joined with `cat` keep their marks.
    if (kind === "Json" && text.charCodeAt(0) === BYTE_ORDER_MARK) text = text.slice(1);
    if (BLANK.test(text)) return;
    const position = { line };
    items.push(text.isWellFormed() ? { payload: { kind, text }, position } : damagedItem(stream, text, position));
  }

  for await (const piece of stream.pieces) {
    let start = 0;
    for (let end = piece.indexOf(lineEnd); end !== -1; end = piece.indexOf(lineEnd, start)) {
      if (unfinished.isEmpty) add(piece.slice(start, end), true);
      else {
        unfinished.add(piece.slice(0, end));
        add(unfinished.take({ line: line + 1 }), true);
      }
      start = end + 1;
    }
    unfinished.add(piece.slice(start));
    if (items.length > 0) yield items;
    items = [];
  }
  add(unfinished.take({ line: line + 1 }), false);
  if (items.length > 0) yield items;
}
