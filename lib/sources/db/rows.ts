import { formatDouble } from "../../record/canonical.ts";
import { uniqueNames } from "../../record/unique-names.ts";
import { BATCH_BYTES, BATCH_ITEMS, type SourceContext } from "../source.ts";
import type { DbSettings } from "./settings.ts";

/** A batch of rows, each as the text of a JSON object. */
export interface Rows {
  texts: string[];
  /** The server filtered them by the cursor and sorted them by it, just as Rootline compares cursors. */
  inCursorOrder: boolean;
}

/** One kind of database. */
export interface Engine {
  /** One attempt at the whole query. It connects, and releases the connection however it ends. */
  read(settings: DbSettings, context: SourceContext): AsyncGenerator<Rows, void, void>;
}

/** What stands before each column's value in a row's JSON. */
export function memberPrefixes(names: readonly string[]): string[] {
  return uniqueNames(names).map((name, index) => `${index === 0 ? "" : ","}${JSON.stringify(name)}:`);
}

/** Spelled as ROOTSYS does, so 8 is `8.0`. JSON has no number for NaN or infinity, so those are strings. */
export function doubleJson(value: number): string {
  return Number.isFinite(value) ? formatDouble(value) : `"${value}"`;
}

/** Collects rows up to a batch's limits. */
export class RowBuffer {
  private texts: string[] = [];
  private size = 0;

  get isFull(): boolean {
    return this.texts.length >= BATCH_ITEMS || this.size >= BATCH_BYTES;
  }

  get isEmpty(): boolean {
    return this.texts.length === 0;
  }

  add(text: string): void {
    this.texts.push(text);
    this.size += text.length;
  }

  take(): string[] {
    const { texts } = this;
    this.texts = [];
    this.size = 0;
    return texts;
  }
}
