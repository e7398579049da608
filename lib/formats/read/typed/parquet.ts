import { type AsyncBuffer, parquetMetadataAsync, parquetRead, parquetSchema } from "hyparquet";
import { compressors } from "hyparquet-compressors";
import type { Items, Reading } from "../reading.ts";
import { type Content, openSeekable } from "../seekable.ts";
import { checkRowGroup } from "./parquet-check.ts";
import { fieldWriter, textOf, unannotated } from "./parquet-values.ts";
import { RowCounter } from "./rows.ts";

/** A large row group is decoded in parts of about this many values. */
const VALUES_AT_ONCE = 2_000_000;

const parsers = {
  timestampFromNanoseconds: (count: bigint) => count,
  stringFromBytes: (bytes: Uint8Array) => bytes && textOf(bytes),
};

async function* readRows(file: AsyncBuffer, reading: Reading): Items {
  const annotated = await parquetMetadataAsync(file, { geoparquet: false });
  const schema = parquetSchema(annotated);
  const columns = schema.children.map((node) => ({
    key: `${JSON.stringify(node.element.name)}:`,
    write: fieldWriter(node),
  }));
  const metadata = { ...annotated, schema: annotated.schema.map(unannotated) };
  const variant = annotated.schema.find(({ logical_type }) => logical_type?.type === "VARIANT");
  if (variant)
    reading.warn("COLUMN_NOT_DECODED", `${variant.name} is a VARIANT, and was read as the parts that store it.`);
  const counter = new RowCounter();
  let rowStart = 0;
  for (const group of metadata.row_groups) {
    if (group.num_rows !== 0n) await checkRowGroup(file, schema, group);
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
  const file = await openSeekable(content, reading);
  try {
    const ending = Buffer.from(await file.slice(file.byteLength - 4)).toString("latin1");
    if (ending !== "PAR1" || file.byteLength < 12) throw reading.cutOff("Parquet data");
    yield* readRows(file, reading);
  } catch (error) {
    throw reading.damaged("Parquet data", error);
  } finally {
    await file.close();
  }
}
