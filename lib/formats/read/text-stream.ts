import { type Item, oversizedItem, type Position, undecodableItem } from "../../record/item.ts";
import { KEPT_PREFIX_BYTES, MAX_RECORD_BYTES } from "../../record/limits.ts";
import type { Codec } from "./encoding/codec.ts";

/** Decoded text. No piece ends inside a character. */
export interface TextStream {
  pieces: AsyncIterable<string>;
  /** The codec in use, which may be settled only when the first character outside ASCII comes. */
  codec(): Codec;
}

/** The item for text that holds bytes which did not decode. */
export function damagedItem(stream: TextStream, text: string, position: Position): Item {
  const codec = stream.codec();
  return undecodableItem(codec.encode(text), position, codec.name.toUpperCase());
}

/** Gathers one record from many pieces. Past the size limit it keeps only the start and counts the rest. */
export class RecordText {
  private readonly limit: number;
  private text = "";
  private size = 0;

  constructor(limit: number = MAX_RECORD_BYTES) {
    this.limit = limit;
  }

  get isEmpty(): boolean {
    return this.size === 0;
  }

  get isOversized(): boolean {
    // One more, for the carriage return of a line that is just at the limit.
    return this.size > this.limit + 1;
  }

  add(piece: string): void {
    const wasOversized = this.isOversized;
    this.size += Buffer.byteLength(piece);
    if (wasOversized) return;
    this.text += piece;
    if (this.isOversized) this.text = Buffer.from(this.text.slice(0, KEPT_PREFIX_BYTES)).toString();
  }

  /** The text so far, or the dead letter for a record over the limit. It starts over afterwards. */
  take(position: Position): string | Item {
    const taken = this.isOversized ? oversizedItem(Buffer.from(this.text), this.size, position) : this.text;
    this.text = "";
    this.size = 0;
    return taken;
  }
}
