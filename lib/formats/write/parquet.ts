import { ByteWriter, ParquetWriter } from "hyparquet-writer";
import type { ColumnType } from "./cell.ts";
import type { Row } from "./columns.ts";
import { tableWriter } from "./table.ts";
import { typedValue } from "./typed-value.ts";

type SchemaElement = ParquetWriter["schema"][number];

const TYPES: Record<ColumnType, Partial<SchemaElement>> = {
  boolean: { type: "BOOLEAN" },
  integer: { type: "INT64" },
  double: { type: "DOUBLE" },
  text: { type: "BYTE_ARRAY", converted_type: "UTF8" },
};

/** A row group is held whole while it is encoded. A cell counts as its text plus what holding it costs. */
const GROUP_BYTES = 8 * 1024 * 1024;
const CELL_BYTES = 32;

/** The footer keeps each group's smallest and largest value, which must not be whole documents. */
const STATISTICS_BYTES = 64;

async function* rowGroups(groups: AsyncIterable<Row[]>, width: number): AsyncGenerator<Row[]> {
  let group: Row[] = [];
  let bytes = 0;
  for await (const rows of groups) {
    for (const row of rows) {
      group.push(row);
      bytes += row.reduce((sum, cell) => sum + (cell?.length ?? 0), width * CELL_BYTES);
    }
    if (bytes < GROUP_BYTES) continue;
    yield group;
    group = [];
    bytes = 0;
  }
  if (group.length > 0) yield group;
}

function drain(buffer: ByteWriter): Uint8Array {
  const bytes = buffer.getBytes().slice();
  buffer.index = 0;
  return bytes;
}

export const writeParquet = tableWriter({ label: "Parquet" }, async function* write(table, { alterations }) {
  const { columns } = table;
  const buffer = new ByteWriter();
  const schema: SchemaElement[] = [
    { name: "record", num_children: columns.length },
    ...columns.map(({ name, type }): SchemaElement => ({ name, repetition_type: "OPTIONAL", ...TYPES[type] })),
  ];
  const writer = new ParquetWriter({ writer: buffer, schema, statisticsTruncateLength: STATISTICS_BYTES });
  for await (const rows of rowGroups(table.groups, columns.length)) {
    const columnData = columns.map((column) => ({
      name: column.name,
      data: rows.map((row) => typedValue(row, column, alterations)),
      offsetIndex: false,
    }));
    await writer.write({ columnData, rowGroupSize: rows.length });
    yield drain(buffer);
  }
  await writer.finish();
  yield drain(buffer);
});
