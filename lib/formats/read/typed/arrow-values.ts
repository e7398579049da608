import { type Data, DataType, DateUnit, type Field, Precision, UnionMode, util, Vector } from "apache-arrow";
import { UTF8 } from "../encoding/codec.ts";
import {
  asBuffer,
  bytesJson,
  dateJson,
  doubleJson,
  floatJson,
  mapJson,
  placeDigits,
  signedInteger,
  timeJson,
  timestampJson,
} from "./values.ts";

/** Gives the JSON text of the value at an index. */
type ColumnWriter = (index: number) => string;

const DAY_MS = 86_400_000n;

type Span = [start: number, end: number];

function span({ valueOffsets }: Data, index: number): Span {
  return [Number(valueOffsets[index]), Number(valueOffsets[index + 1])];
}

function within([start, end]: Span, limit: number): Span {
  if (start >= 0 && start <= end && end <= limit) return [start, end];
  throw new Error("a value lies outside its column");
}

function range<Value>(wanted: Span, limit: number, valueAt: (index: number) => Value): Value[] {
  const [start, end] = within(wanted, limit);
  return Array.from({ length: end - start }, (_, offset) => valueAt(start + offset));
}

function decimalWriter({ values }: Data, bitWidth: number, scale: number): ColumnWriter {
  const width = bitWidth / 8;
  const bytes = asBuffer(values);
  return (index) =>
    placeDigits(
      signedInteger(
        Buffer.from(bytes.subarray(...within([index * width, (index + 1) * width], bytes.length))).reverse(),
      ),
      scale,
    );
}

/** The library's own getters round times and decimals, so those are read from the column's buffers. */
function scalarWriter(data: Data): ColumnWriter {
  const { type, values } = data;
  const count = (index: number): bigint => BigInt(values[index]);
  if (DataType.isDecimal(type)) return decimalWriter(data, type.bitWidth, type.scale);
  if (DataType.isTimestamp(type)) return (index) => timestampJson(count(index), type.unit * 3, Boolean(type.timezone));
  if (DataType.isTime(type)) return (index) => timeJson(count(index), type.unit * 3);
  if (DataType.isDuration(type)) return (index) => placeDigits(count(index), type.unit * 3);
  if (DataType.isDate(type))
    return (index) => dateJson(type.unit === DateUnit.DAY ? count(index) : count(index) / DAY_MS);
  if (DataType.isInt(type)) return (index) => String(count(index));
  if (DataType.isFloat(type)) {
    if (type.precision === Precision.DOUBLE) return (index) => doubleJson(values[index]);
    return (index) =>
      floatJson(type.precision === Precision.HALF ? util.uint16ToFloat64(values[index]) : values[index]);
  }
  if (DataType.isUtf8(type) || DataType.isLargeUtf8(type)) {
    const bytes = asBuffer(values);
    return (index) => JSON.stringify(UTF8.decode(bytes.subarray(...within(span(data, index), bytes.length))));
  }
  const vector = new Vector([data]);
  return (index) => {
    const value = vector.get(index);
    if (value instanceof Uint8Array) return bytesJson(value);
    return JSON.stringify(value instanceof Int32Array ? Array.from(value) : value);
  };
}

function dictionaryWriter({ dictionary, values }: Data): ColumnWriter {
  const parts = (dictionary?.data ?? []).map((data) => ({ length: data.length, write: columnWriter(data) }));
  return (index) => {
    let key = Number(values[index]);
    for (const { length, write } of parts) {
      if (key >= 0 && key < length) return write(key);
      key -= length;
    }
    throw new Error("a value is missing from its dictionary");
  };
}

function nestedWriter(data: Data): ColumnWriter {
  const { type, children } = data;
  const [first] = children;
  if (DataType.isMap(type) && first) {
    const [key, value] = first.children.map(columnWriter);
    return (index) =>
      mapJson(range(span(data, index), first.length, (at) => [key?.(at) ?? "null", value?.(at) ?? "null"]));
  }
  const writers = children.map(columnWriter);
  const write = (child: number, index: number): string => writers[child]?.(index) ?? "null";
  if (DataType.isUnion(type)) {
    const isDense = type.mode === UnionMode.Dense;
    return (index) =>
      write(type.typeIdToChildIndex[data.typeIds[index]] ?? -1, isDense ? data.valueOffsets[index] : index);
  }
  if (DataType.isStruct(type)) {
    const keys = type.children.map(({ name }: Field) => `${JSON.stringify(name)}:`);
    return (index) => `{${keys.map((key, child) => key + write(child, index)).join(",")}}`;
  }
  const size = DataType.isFixedSizeList(type) ? type.listSize : undefined;
  const spanAt = (index: number): Span => (size === undefined ? span(data, index) : [index * size, (index + 1) * size]);
  return (index) => `[${range(spanAt(index), first?.length ?? 0, (at) => write(0, at)).join(",")}]`;
}

export function columnWriter(data: Data): ColumnWriter {
  const { type } = data;
  if (DataType.isNull(type)) return () => "null";
  const isNested = data.children.length > 0 || DataType.isStruct(type);
  const write = DataType.isDictionary(type)
    ? dictionaryWriter(data)
    : isNested
      ? nestedWriter(data)
      : scalarWriter(data);
  return DataType.isUnion(type) ? write : (index) => (data.getValid(index) ? write(index) : "null");
}
