import {
  AsyncByteQueue,
  Bool,
  type DataType,
  Field,
  Float64,
  Int64,
  Message,
  makeBuilder,
  makeData,
  RecordBatch,
  RecordBatchFileWriter,
  Schema,
  Struct,
  Utf8,
} from "apache-arrow";
import type { ColumnType } from "./cell.ts";
import { tableWriter } from "./table.ts";
import { typedValue } from "./typed-value.ts";

const TYPES: Record<ColumnType, DataType> = {
  boolean: new Bool(),
  integer: new Int64(),
  double: new Float64(),
  text: new Utf8(),
};

/** The library's own queue has no backpressure, so the bytes are taken out after each batch. */
class Collector extends AsyncByteQueue {
  private readonly chunks: Uint8Array[] = [];

  override write(chunk: Uint8Array): void {
    this.chunks.push(chunk);
  }

  drain(): Uint8Array {
    return Buffer.concat(this.chunks.splice(0));
  }
}

/** The library puts the schema only in the footer. The format also wants it first, for readers that cannot seek. */
class FileWriter extends RecordBatchFileWriter {
  protected override _writeSchema(schema: Schema): this {
    return super._writeSchema(schema)._writeMessage(Message.from(schema));
  }
}

export const writeArrow = tableWriter({ label: "Arrow" }, async function* write({ columns, groups }, { alterations }) {
  const schema = new Schema(columns.map(({ name, type }) => new Field(name, TYPES[type], true)));
  const collector = new Collector();
  const writer = new FileWriter().reset(collector, schema);
  for await (const rows of groups) {
    const children = columns.map((column) => {
      const builder = makeBuilder({ type: TYPES[column.type], nullValues: [null] });
      for (const row of rows) builder.append(typedValue(row, column, alterations));
      return builder.finish().flush();
    });
    writer.write(new RecordBatch(schema, makeData({ type: new Struct(schema.fields), length: rows.length, children })));
    yield collector.drain();
  }
  writer.finish();
  yield collector.drain();
});
