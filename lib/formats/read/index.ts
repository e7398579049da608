import type { Issue } from "../../base/errors.ts";
import type { Item } from "../../record/item.ts";
import { readBinary } from "./binary.ts";
import { CONTENT_TYPES, type ReadFormat, type ReadOptions } from "./options.ts";
import { Expansion } from "./packed/expansion.ts";
import { inflate } from "./packed/inflate.ts";
import { type Member, pickMembers } from "./packed/member.ts";
import { peek } from "./peek.ts";
import { type Bytes, type Items, Reading } from "./reading.ts";
import type { Content } from "./seekable.ts";
import { promisesSignature, SIGNATURE_BYTES, signatureOf, unpackedName, whyUnsupported } from "./signature.ts";
import { readText, type TextHints } from "./text.ts";

export interface Input {
  bytes: AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
  /** Names the input in messages. Its ending is a hint at the format. */
  name?: string;
  /** A hint at the format and the encoding, as in an HTTP header. */
  contentType?: string;
  /** A plain file that holds the same bytes. Formats that must seek use it, and otherwise buffer the input. */
  path?: string;
  /** Reads `jsonl` or `text` by ROOTSYS's rules: only `\n` ends a line, and a legacy encoding is never guessed. */
  strictLines?: boolean;
  /** Replaces the record size limit for a line, which may be an envelope around a record of the largest size. */
  maxLineBytes?: number;
}

/** Some records of one file or archive member. Each gives at least one chunk, which may be empty. */
export interface Chunk {
  items: Item[];
  /** The options that would read this content with nothing left to detect. Later chunks may know more. */
  detected: ReadOptions;
  contentType: string;
  /** The items are rows of a table, for a batch's `metadata.tabular`. */
  tabular: boolean;
  /** The content is nothing but white space, which says less than a header without rows or an empty list does. */
  isBlank: boolean;
  /** The path of the archive member that the items come from. */
  member?: string;
}

type Chunks = AsyncGenerator<Chunk, void, void>;

/** The input, or what one of its compressions or archives holds. */
interface Layer extends Content {
  hints: TextHints;
  reading: Reading;
  expansion: Expansion;
  depth: number;
  member?: string;
}

const MAX_LAYERS = 4;
/** Readers see the input in pieces no larger than this, however it comes: a longer string costs V8 much more. */
const PIECE_BYTES = 64 * 1024;
const SIGNED_FORMATS: ReadFormat[] = ["xlsx", "parquet", "avro", "arrow"];
const TABLE_FORMATS: ReadFormat[] = ["csv", "tsv", "xlsx"];

async function* chunksOf(source: Items, { reading, member }: Layer): Chunks {
  function chunk(items: Item[]): Chunk {
    const { detected, options, isBlank } = reading;
    const named = detected.format ?? options.format ?? "auto";
    const format = named === "auto" ? "jsonl" : named;
    const contentType = CONTENT_TYPES[detected.delimiter === "\t" ? "tsv" : format];
    return { items, detected, contentType, tabular: TABLE_FORMATS.includes(format), isBlank, member };
  }
  for await (const items of source) yield chunk(items);
  yield chunk([]);
}

/** Notes the format that a signature proves, unless another was asked for. */
function settleFormat(format: ReadFormat, { reading }: Layer): void {
  const { format: wanted = "auto" } = reading.options;
  if (wanted !== "auto" && wanted !== format) {
    throw reading.failure(
      "FORMAT_MISMATCH",
      `it is ${format}, not ${wanted}. Use the "file" driver, and leave format unset.`,
    );
  }
  reading.detected.format = format;
}

async function* readMembers(members: AsyncIterable<Member>, outer: Layer): Chunks {
  for await (const { name, bytes } of pickMembers(members, outer.reading)) {
    yield* readLayer({
      bytes,
      hints: { ...outer.hints, name, contentType: undefined },
      reading: outer.reading.member(name),
      expansion: outer.expansion,
      depth: outer.depth + 1,
      member: outer.member === undefined ? name : `${outer.member}!/${name}`,
    });
  }
}

async function* readZip(layer: Layer): Chunks {
  const { reading } = layer;
  const { Zip } = await import("./packed/zip.ts");
  const zip = await Zip.open(layer, layer.expansion, reading);
  try {
    if (zip.find("xl/workbook.xml")) {
      settleFormat("xlsx", layer);
      const { readXlsx } = await import("./xlsx/xlsx.ts");
      return yield* chunksOf(readXlsx(zip, reading), layer);
    }
    if (zip.find("[Content_Types].xml") || (zip.find("mimetype") && zip.find("content.xml"))) {
      throw reading.failure(
        "FORMAT_UNSUPPORTED",
        "it is an office document, but not an .xlsx workbook. Save it as .xlsx or CSV.",
      );
    }
    yield* readMembers(zip.members(), layer);
  } finally {
    zip.close();
  }
}

function readUnsigned(layer: Layer, start: Buffer): Chunks {
  const { reading, hints } = layer;
  const { format = "auto" } = reading.options;
  const problem = whyUnsupported(start);
  if (problem) throw reading.failure("FORMAT_UNSUPPORTED", problem);
  if (start.length < 4 && promisesSignature(hints.name)) throw reading.cutOff("file");
  if (format !== "auto" && SIGNED_FORMATS.includes(format)) {
    throw reading.failure("FORMAT_MISMATCH", `it is not ${format}. Check the file, or leave format unset.`);
  }
  return chunksOf(readText(layer, hints, reading), layer);
}

async function readTyped(format: "parquet" | "avro" | "arrow", layer: Layer, start: Buffer): Promise<Items> {
  settleFormat(format, layer);
  if (format === "parquet") return (await import("./typed/parquet.ts")).readParquet(layer, layer.reading);
  if (format === "avro") return (await import("./typed/avro.ts")).readAvro(layer.bytes, layer.reading);
  return (await import("./typed/arrow.ts")).readArrow(layer, start, layer.reading);
}

async function* readCompressed(kind: "gzip" | "zstd" | "bzip2", layer: Layer): Chunks {
  const { bytes, hints, reading, expansion, depth } = layer;
  const unpacked =
    kind === "bzip2" ? (await import("./packed/bzip2.ts")).bunzip(bytes, reading) : inflate(kind, bytes, reading);
  const name = unpackedName(hints.name);
  yield* readLayer({
    ...layer,
    bytes: expansion.count(unpacked, reading),
    path: undefined,
    hints: { ...hints, name },
    depth: depth + 1,
  });
}

async function* readLayer(unread: Layer): Chunks {
  const { reading } = unread;
  if (unread.depth > MAX_LAYERS)
    throw reading.failure("FILE_TOO_LARGE", `it is packed more than ${MAX_LAYERS} times over. Unpack it first.`);
  const iterator = unread.bytes[Symbol.asyncIterator]();
  try {
    const { head, all } = await peek({ [Symbol.asyncIterator]: () => iterator }, SIGNATURE_BYTES);
    const start = Buffer.concat(head);
    const layer = { ...unread, bytes: all };
    const kind = signatureOf(start);
    if (kind === undefined) yield* readUnsigned(layer, start);
    else if (kind === "zip") yield* readZip(layer);
    else if (kind === "tar") yield* readMembers((await import("./packed/tar.ts")).tarMembers(all, reading), layer);
    else if (kind === "gzip" || kind === "zstd" || kind === "bzip2") yield* readCompressed(kind, layer);
    else yield* chunksOf(await readTyped(kind, layer, start), layer);
  } finally {
    // Not awaited: a read that is still waiting on a quiet pipe would hold this up.
    iterator.return?.().catch(() => {});
  }
}

async function* piecesOf(bytes: Input["bytes"], expansion: Expansion): Bytes {
  let size = 0;
  for await (const { buffer, byteOffset, length } of bytes) {
    size += length;
    expansion.allowFor(size);
    for (let at = 0; at < length; at += PIECE_BYTES)
      yield Buffer.from(buffer, byteOffset + at, Math.min(PIECE_BYTES, length - at));
  }
}

/**
 * Reads bytes of any known format as items. A bad record becomes an item with errors; content that cannot be read
 * at all throws a `RootlineError`. Guesses go to `warn`.
 */
export function readItems(input: Input, options: ReadOptions = {}, warn: (issue: Issue) => void = () => {}): Chunks {
  const { name = "the input", path, contentType, strictLines, maxLineBytes } = input;
  const expansion = new Expansion();
  const reading = new Reading(name, options, warn);
  const hints = { name, contentType, strictLines, maxLineBytes };
  const layer = { bytes: piecesOf(input.bytes, expansion), path, hints, reading, expansion, depth: 0 };
  if (options.format !== "binary") return readLayer(layer);
  reading.detected.format = "binary";
  return chunksOf(readBinary(layer.bytes), layer);
}
