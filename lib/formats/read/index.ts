import type { Issue } from "../../base/errors.ts";
import type { Item } from "../../record/item.ts";
import { readBinary } from "./binary.ts";
import { decodeText } from "./decode.ts";
import { readLines } from "./lines.ts";
import { CONTENT_TYPES, type ReadOptions } from "./options.ts";
import { type Bytes, Reading } from "./reading.ts";

export interface Input {
  bytes: AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
  /** Names the input in messages. Its ending is a hint at the format. */
  name?: string;
  /** A hint at the format and the encoding, as in an HTTP header. */
  contentType?: string;
  /** A plain file that holds the same bytes. Formats that must seek use it, and otherwise buffer the input. */
  path?: string;
  /** Reads lines by ROOTSYS's rules: only `\n` ends one, and a legacy encoding is never guessed. */
  strictLines?: boolean;
}

/** Some records of one file or archive member. Each gives at least one chunk, which may be empty. */
export interface Chunk {
  items: Item[];
  /** The options that would read this content with nothing left to detect. Later chunks may know more. */
  detected: ReadOptions;
  contentType: string;
  /** The items are rows of a table, for a batch's `metadata.tabular`. */
  tabular: boolean;
  /** The path of the archive member that the items come from. */
  member?: string;
}

async function* buffers(bytes: Input["bytes"]): Bytes {
  for await (const piece of bytes) yield Buffer.from(piece.buffer, piece.byteOffset, piece.length);
}

/**
 * Reads bytes of any known format as items. A bad record becomes an item with errors; content that cannot be read
 * at all throws a `RootlineError`. Guesses go to `warn`.
 */
export async function* readItems(
  input: Input,
  options: ReadOptions = {},
  warn: (issue: Issue) => void = () => {},
): AsyncGenerator<Chunk, void, void> {
  const reading = new Reading(input.name ?? "the input", options, warn);
  const format = options.format === "text" || options.format === "binary" ? options.format : "jsonl";
  reading.detected.format = format;
  const bytes = buffers(input.bytes);
  const about = { detected: reading.detected, contentType: CONTENT_TYPES[format], tabular: false };
  const kind = format === "text" ? "Text" : "Json";
  const chunks = format === "binary" ? readBinary(bytes) : readLines(await decodeText(bytes, reading), kind);
  for await (const items of chunks) yield { ...about, items };
  yield { ...about, items: [] };
}
