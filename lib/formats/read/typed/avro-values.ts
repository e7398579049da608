import { MAX_RECORD_BYTES } from "../../../record/limits.ts";
import { UTF8 } from "../encoding/codec.ts";
import {
  bytesJson,
  dateJson,
  doubleJson,
  floatJson,
  mapJson,
  placeDigits,
  signedInteger,
  timeJson,
  timestampJson,
  uuidJson,
} from "./values.ts";

/** Thrown when a value runs past the bytes at hand. */
export class OutOfBytes extends Error {
  override readonly message = "a block ends inside a value";
}

/** Reads Avro's primitive values from a buffer. */
export class AvroCursor {
  at = 0;
  private readonly buffer: Buffer;

  constructor(buffer: Buffer) {
    this.buffer = buffer;
  }

  long(): bigint {
    let zigzag = 0n;
    for (let shift = 0n; shift < 70n; shift += 7n) {
      const byte = this.buffer[this.at++];
      if (byte === undefined) throw new OutOfBytes();
      zigzag |= BigInt(byte & 0x7f) << shift;
      if (byte < 0x80) return (zigzag >> 1n) ^ -(zigzag & 1n);
    }
    throw new Error("a number is too long");
  }

  int(): number {
    const byte = this.buffer[this.at] ?? 0x80;
    if (byte >= 0x80) return Number(this.long());
    this.at++;
    return (byte >> 1) ^ -(byte & 1);
  }

  bytes(length: number = this.int()): Buffer {
    if (!(length >= 0)) throw new Error("a length is negative");
    if (this.at + length > this.buffer.length) throw new OutOfBytes();
    this.at += length;
    return this.buffer.subarray(this.at - length, this.at);
  }

  string(): string {
    return UTF8.decode(this.bytes());
  }

  /** The elements of an array or a map, which come in counted runs. */
  list<Element>(read: () => Element): Element[] {
    const elements: Element[] = [];
    for (let count = this.int(); count !== 0; count = this.int()) {
      if (count < 0) this.long();
      if (elements.length + Math.abs(count) > MAX_RECORD_BYTES) throw new Error("a list is too long");
      for (let left = Math.abs(count); left > 0; left--) elements.push(read());
    }
    return elements;
  }
}

type AvroSchema = string | AvroSchema[] | AvroType;

interface AvroType {
  type: AvroSchema;
  name?: string;
  namespace?: string;
  logicalType?: string;
  scale?: number;
  size?: number;
  symbols?: string[];
  items?: AvroSchema;
  values?: AvroSchema;
  fields?: { name: string; type: AvroSchema }[];
}

/** Reads one value and gives its JSON text. */
type AvroReader = (cursor: AvroCursor) => string;

const PRIMITIVES: [string, AvroReader][] = [
  ["null", () => "null"],
  ["boolean", (cursor) => String(cursor.bytes(1)[0] !== 0)],
  ["int", (cursor) => String(cursor.int())],
  ["long", (cursor) => String(cursor.long())],
  ["float", (cursor) => floatJson(cursor.bytes(4).readFloatLE())],
  ["double", (cursor) => doubleJson(cursor.bytes(8).readDoubleLE())],
  ["bytes", (cursor) => bytesJson(cursor.bytes())],
  ["string", (cursor) => JSON.stringify(cursor.string())],
];

const PRECISIONS: Record<string, number> = { millis: 3, micros: 6, nanos: 9 };

function logicalReader({ type, logicalType = "", scale = 0, size }: AvroType): AvroReader | undefined {
  if (logicalType === "decimal" && (type === "bytes" || type === "fixed")) {
    return (cursor) => placeDigits(signedInteger(cursor.bytes(type === "fixed" ? size : undefined)), scale);
  }
  if (logicalType === "uuid" && type === "fixed" && size === 16) return (cursor) => uuidJson(cursor.bytes(size));
  if (type !== "int" && type !== "long") return undefined;
  if (logicalType === "date") return (cursor) => dateJson(cursor.int());
  const [, kind, unit = ""] = /^(time|timestamp|local-timestamp)-(millis|micros|nanos)$/.exec(logicalType) ?? [];
  const precision = PRECISIONS[unit];
  if (precision === undefined) return undefined;
  if (kind === "time") return (cursor) => timeJson(cursor.long(), precision);
  return (cursor) => timestampJson(cursor.long(), precision, kind === "timestamp");
}

function chosen<Choice>(choices: Choice[], cursor: AvroCursor): Choice {
  const choice = choices[cursor.int()];
  if (choice === undefined) throw new Error("a union or enum has no such member");
  return choice;
}

/** Compiles a schema. A union gives its value alone, without the name of the branch. */
export function avroReader(schema: AvroSchema, named = new Map(PRIMITIVES), outerSpace = ""): AvroReader {
  if (typeof schema === "string") {
    const known = named.get(`${outerSpace}.${schema}`) ?? named.get(schema) ?? named.get(`.${schema}`);
    if (!known) throw new Error(`the schema does not define ${schema}`);
    return known;
  }
  if (Array.isArray(schema)) {
    const branches = schema.map((branch) => avroReader(branch, named, outerSpace));
    return (cursor) => chosen(branches, cursor)(cursor);
  }
  const { name = "", namespace = outerSpace } = schema;
  const fullName = name.includes(".") ? name : `${namespace ?? ""}.${name}`;
  // Entered before it is built, since a record may hold itself.
  if (name !== "") named.set(fullName, (cursor) => read(cursor));
  const space = fullName.slice(0, fullName.lastIndexOf("."));
  const read = logicalReader(schema) ?? complexReader(schema, (inner = "") => avroReader(inner, named, space));
  return read;
}

function complexReader(schema: AvroType, compile: (schema?: AvroSchema) => AvroReader): AvroReader {
  switch (schema.type) {
    case "record":
    case "error": {
      const fields = (schema.fields ?? []).map(({ name, type }) => ({
        key: `${JSON.stringify(name)}:`,
        read: compile(type),
      }));
      return (cursor) => `{${fields.map(({ key, read }) => key + read(cursor)).join(",")}}`;
    }
    case "array": {
      const read = compile(schema.items);
      return (cursor) => `[${cursor.list(() => read(cursor)).join(",")}]`;
    }
    case "map": {
      const read = compile(schema.values);
      return (cursor) => mapJson(cursor.list(() => [JSON.stringify(cursor.string()), read(cursor)]));
    }
    case "enum":
      return (cursor) => JSON.stringify(chosen(schema.symbols ?? [], cursor));
    case "fixed":
      return (cursor) => bytesJson(cursor.bytes(schema.size));
    default:
      return compile(schema.type);
  }
}
