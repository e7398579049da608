import { crc32 } from "node:zlib";
import type { AsyncBuffer, ColumnMetaData, RowGroup, SchemaTree } from "hyparquet";
import { parquetHeader } from "hyparquet/src/column.js";
import { decompressPage } from "hyparquet/src/datapage.js";
import { readVarInt } from "hyparquet/src/thrift.js";
import { compressors } from "hyparquet-compressors";
import { checkBlockSize } from "./block.ts";
import { asBuffer } from "./values.ts";

type PageHeader = ReturnType<typeof parquetHeader>;

/** A column of values, with the bit widths of its repetition and definition levels. */
interface Leaf {
  path: string;
  widths: [repetition: number, definition: number];
}

/** Writers pad the last run of a page. */
const RUN_PADDING = 512;
const MAX_PAGE_VALUES = 20_000_000;

function check(isSound: boolean | undefined, part: string): asserts isSound {
  if (!isSound) throw new Error(`${part} is not valid`);
}

function leavesOf({ children }: SchemaTree, repeats = 0, optionals = 0): Leaf[] {
  return children.flatMap((child) => {
    const { repetition_type: repetition } = child.element;
    const [repeated, optional] = [
      repeats + Number(repetition === "REPEATED"),
      optionals + Number(repetition !== "REQUIRED"),
    ];
    if (child.children.length > 0) return leavesOf(child, repeated, optional);
    return { path: child.path.join("\0"), widths: [32 - Math.clz32(repeated), 32 - Math.clz32(optional)] };
  });
}

function readerOf(bytes: Uint8Array): { view: DataView; offset: number } {
  return { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
}

/** How many values the runs hold, up to about `wanted`. */
function countRuns(bytes: Uint8Array, width: number, wanted: number): number {
  const reader = readerOf(bytes);
  let count = 0;
  while (count < wanted && reader.offset < bytes.length) {
    const header = readVarInt(reader) >>> 0;
    count += header & 1 ? (header >>> 1) * 8 : header >>> 1;
    reader.offset += header & 1 ? (header >>> 1) * width : Math.ceil(width / 8);
  }
  check(count <= wanted + RUN_PADDING, "a run of values");
  return count;
}

function checkDataPage(header: PageHeader, stored: Buffer, { codec }: ColumnMetaData, { widths }: Leaf): void {
  const { data_page_header: first, data_page_header_v2: second, uncompressed_page_size: size } = header;
  const { num_values: count = 0, encoding } = (header.type === "DATA_PAGE" ? first : second) ?? {};
  const unpack = (bytes: Buffer, length: number): Buffer =>
    asBuffer(decompressPage(bytes, checkBlockSize(length), codec, compressors));
  const lengths = second && [second.repetition_levels_byte_length, second.definition_levels_byte_length];
  let page = lengths ? stored : unpack(stored, size);
  for (const [index, width] of widths.entries()) {
    const start = lengths || width === 0 ? 0 : 4;
    const end = lengths?.[index] ?? (width === 0 ? 0 : start + page.readUInt32LE());
    check(width === 0 || countRuns(page.subarray(start, end), width, count) >= count, "a page's list of nulls");
    page = page.subarray(end);
  }
  if (encoding !== "RLE" && !encoding?.endsWith("_DICTIONARY")) return;
  if (second && second.is_compressed !== false && page.length > 0)
    page = unpack(page, size - (stored.length - page.length));
  if (encoding === "RLE") countRuns(page.subarray(4), 1, count);
  else countRuns(page.subarray(1), page[0] ?? 0, count);
}

function checkPages(bytes: Buffer, column: ColumnMetaData, leaf: Leaf): void {
  const reader = readerOf(bytes);
  let left = Number(column.num_values);
  while (reader.offset < bytes.length - 1) {
    const header = parquetHeader(reader);
    const stored = bytes.subarray(reader.offset, reader.offset + checkBlockSize(header.compressed_page_size));
    reader.offset += stored.length;
    check(header.crc === undefined || header.crc >>> 0 === crc32(stored), "a page's checksum");
    checkBlockSize(header.uncompressed_page_size);
    const data = header.data_page_header ?? header.data_page_header_v2;
    const count = (data ?? header.dictionary_page_header)?.num_values ?? -1;
    check(
      count >= 0 && count <= (data ? Math.min(left, MAX_PAGE_VALUES) : header.uncompressed_page_size * 8),
      "a page's size",
    );
    if (!data) continue;
    left -= count;
    checkDataPage(header, stored, column, leaf);
  }
  check(left === 0, "a column's length");
}

/**
 * Throws unless a row group fits the schema and its pages fit their counts. The library trusts both: one wrong byte
 * can make it fill the heap, or leave a rejection that nobody handles, and either ends the process.
 */
export async function checkRowGroup(
  file: AsyncBuffer,
  schema: SchemaTree,
  { columns, num_rows }: RowGroup,
): Promise<void> {
  const leaves = leavesOf(schema);
  check(columns.length === leaves.length && num_rows >= 0, "a row group");
  for (const [index, leaf] of leaves.entries()) {
    const column = columns[index]?.meta_data;
    check(column?.path_in_schema.join("\0") === leaf.path && column.num_values >= num_rows, "a column's description");
    const start = Number(column.dictionary_page_offset || column.data_page_offset);
    const end = start + Number(column.total_compressed_size);
    check(start >= 0 && start <= end && end <= file.byteLength, "a column's place");
    checkPages(Buffer.from(await file.slice(start, end)), column, leaf);
  }
}
