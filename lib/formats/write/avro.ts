import { randomBytes } from "node:crypto";
import { promisify } from "node:util";
import { deflateRaw } from "node:zlib";
import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { hexCode } from "./alterations.ts";
import type { ColumnType } from "./cell.ts";
import type { Column } from "./columns.ts";
import { tableWriter } from "./table.ts";
import { type TypedValue, typedValue } from "./typed-value.ts";

// avsc is not used here: it turns field names into JavaScript properties, and has no 64-bit integers of its own.

const TYPES: Record<ColumnType, string> = { boolean: "boolean", integer: "long", double: "double", text: "string" };
const MAGIC = Buffer.from("Obj\x01");
const deflate = promisify(deflateRaw);

/** Avro allows only ASCII letters, digits and underscores. Other letters keep their codes, so that names stay apart. */
function legalName(name: string): string {
  return name
    .replace(/[^ -~]/g, (character) => `_x${hexCode(character).toUpperCase()}_`)
    .replace(/\W/g, "_")
    .replace(/^\d/, "_$&");
}

function appendBytes(out: ByteWriter, bytes: Uint8Array): void {
  out.appendZigZag(bytes.length);
  out.appendBytes(bytes);
}

/** Each field is a union of null and its type. */
function appendValue(out: ByteWriter, value: TypedValue): void {
  out.appendZigZag(value === null ? 0 : 1);
  if (typeof value === "string") appendBytes(out, Buffer.from(value));
  else if (typeof value === "bigint") out.appendZigZag(value);
  else if (typeof value === "number") out.appendFloat64(value);
  else if (typeof value === "boolean") out.appendUint8(Number(value));
}

function header(columns: Column[], syncMarker: Buffer): Uint8Array {
  const fields = columns.map(({ name, wanted, type }) => ({
    name,
    type: ["null", TYPES[type]],
    default: null,
    doc: name === wanted ? undefined : wanted.toWellFormed(),
  }));
  const metadata = { "avro.schema": JSON.stringify({ type: "record", name: "Row", fields }), "avro.codec": "deflate" };
  const out = new ByteWriter();
  out.appendBytes(MAGIC);
  out.appendZigZag(Object.keys(metadata).length);
  for (const text of Object.entries(metadata).flat()) appendBytes(out, Buffer.from(text));
  out.appendZigZag(0);
  out.appendBytes(syncMarker);
  return out.getBytes();
}

export const writeAvro = tableWriter({ label: "Avro", legalName }, async function* write(table, { alterations }) {
  const syncMarker = randomBytes(16);
  yield header(table.columns, syncMarker);
  for await (const rows of table.groups) {
    const values = new ByteWriter();
    for (const row of rows) {
      for (const column of table.columns) appendValue(values, typedValue(row, column, alterations));
    }
    const block = new ByteWriter();
    block.appendZigZag(rows.length);
    appendBytes(block, await deflate(values.getBytes()));
    block.appendBytes(syncMarker);
    yield block.getBytes();
  }
});
