import { open } from "node:fs/promises";
import { type AsyncBuffer, parquetMetadataAsync, parquetRead, parquetSchema } from "hyparquet";
import { compressors } from "hyparquet-compressors";
import type { Items, Reading } from "../reading.ts";
import { type Content, seekable } from "../seekable.ts";
import { fieldWriter, textOf, unannotated } from "./parquet-values.ts";
import { RowCounter } from "./rows.ts";

/** A large row group is decoded in parts of about this many values. */
const VALUES_AT_ONCE = 2_000_000;

const parsers = {
  timestampFromNanoseconds: (count: bigint) => count,
  stringFromBytes: (bytes: Uint8Array) => bytes && textOf(bytes),
};

async function openFile(source: string | Buffer): Promise<AsyncBuffer & { close(): Promise<void> }> {
  if (typeof source !== "string") {
    return {
      byteLength: source.length,
      slice: (start, end) => new Uint8Array(source.subarray(start, end)).buffer,
      async close() {},
    };
  }
  const handle = await open(source);
  const { size } = await handle.stat();
  return {
    byteLength: size,
    async slice(start, end = size) {
      const bytes = new Uint8Array(Math.min(end, size) - start);
      await handle.read(bytes, 0, bytes.length, start);
      return bytes.buffer;
    },
    close: () => handle.close(),
  };
}

async function* readRows(file: AsyncBuffer): Items {
  const annotated = await parquetMetadataAsync(file, { geoparquet: false });
  const columns = parquetSchema(annotated).children.map((node) => ({
    key: `${JSON.stringify(node.element.name)}:`,
    write: fieldWriter(node),
  }));
  const metadata = { ...annotated, schema: annotated.schema.map(unannotated) };
  const counter = new RowCounter();
  let rowStart = 0;
  for (const group of metadata.row_groups) {
    const groupEnd = rowStart + Number(group.num_rows);
    while (rowStart < groupEnd) {
      const rowEnd = Math.min(groupEnd, rowStart + Math.ceil(VALUES_AT_ONCE / group.columns.length));
      let rows: unknown[][] = [];
      const onComplete = (read: unknown[][]): void => {
        rows = read;
      };
      await parquetRead({ file, metadata, rowStart, rowEnd, compressors, parsers, utf8: false, onComplete });
      const cells = (row: unknown[] = []): string[] => columns.map(({ key, write }, at) => key + write(row[at]));
      yield* counter.chunks(rows.length, (index) => `{${cells(rows[index]).join(",")}}`);
      rowStart = rowEnd;
    }
  }
}

export async function* readParquet(content: Content, reading: Reading): Items {
  const file = await openFile(await seekable(content, reading));
  try {
    const ending = Buffer.from(await file.slice(file.byteLength - 4)).toString("latin1");
    if (ending !== "PAR1" || file.byteLength < 12) throw reading.cutOff("Parquet data");
    yield* readRows(file);
  } catch (error) {
    throw reading.damaged("Parquet data", error);
  } finally {
    await file.close();
  }
}
