import type { SchemaElement, SchemaTree } from "hyparquet";
import { UTF8 } from "../encoding/codec.ts";
import {
  asBuffer,
  bytesJson,
  dateJson,
  doubleJson,
  embeddedJson,
  floatJson,
  mapJson,
  placeDigits,
  signedInteger,
  timeJson,
  timestampJson,
  uuidJson,
} from "./values.ts";

/** Gives the JSON text of a value that is not null. Each one knows the type that its column holds. */
type Writer = (value: never) => string;
type ValueWriter = (value: unknown) => string;
type Struct = Record<string, unknown>;

const PRECISIONS = { MILLIS: 3, MICROS: 6, NANOS: 9 };

export function textOf(bytes: Uint8Array): string {
  return UTF8.decode(asBuffer(bytes));
}

function kindOf({ converted_type, logical_type }: SchemaElement): string {
  return logical_type?.type === "INTEGER"
    ? `${logical_type.isSigned ? "INT" : "UINT"}_${logical_type.bitWidth}`
    : (logical_type?.type ?? converted_type ?? "");
}

const TEXT_KINDS = ["STRING", "UTF8", "ENUM", "JSON"];

/** The column without the annotations by which the library would round its values or reshape its lists and maps. */
export function unannotated(element: SchemaElement): SchemaElement {
  const kind = kindOf(element);
  if (kind === "FLOAT16") return element;
  return { ...element, converted_type: TEXT_KINDS.includes(kind) ? "UTF8" : undefined, logical_type: undefined };
}

function intervalJson(bytes: Uint8Array): string {
  const [months, days, milliseconds] = [0, 4, 8].map((at) => asBuffer(bytes).readUInt32LE(at));
  return JSON.stringify({ months, days, milliseconds });
}

function leafWriter(element: SchemaElement): Writer {
  const { type, logical_type: logical } = element;
  const kind = kindOf(element);
  if (kind === "DECIMAL") {
    const scale = logical?.type === "DECIMAL" ? logical.scale : (element.scale ?? 0);
    return (value: Uint8Array | number | bigint) =>
      placeDigits(typeof value === "object" ? signedInteger(value) : BigInt(value), scale);
  }
  if (kind.startsWith("TIME")) {
    const isLogical = logical?.type === "TIME" || logical?.type === "TIMESTAMP";
    const precision = PRECISIONS[isLogical ? logical.unit : kind.endsWith("MILLIS") ? "MILLIS" : "MICROS"];
    if (!kind.startsWith("TIMESTAMP")) return (count: number | bigint) => timeJson(count, precision);
    return (count: bigint) => timestampJson(count, precision, !isLogical || logical.isAdjustedToUTC);
  }
  if (type === "INT96") return (count: bigint) => timestampJson(count, 9, false);
  if (kind.startsWith("UINT"))
    return (value: number | bigint) => String(BigInt.asUintN(type === "INT64" ? 64 : 32, BigInt(value)));
  if (kind === "DATE") return dateJson;
  if (kind === "UUID") return uuidJson;
  if (kind === "INTERVAL") return intervalJson;
  if (kind === "JSON") return embeddedJson;
  if (TEXT_KINDS.includes(kind)) return (text: string) => JSON.stringify(text);
  if (type === "FLOAT") return floatJson;
  if (type === "DOUBLE" || kind === "FLOAT16") return doubleJson;
  return type === "BYTE_ARRAY" || type === "FIXED_LEN_BYTE_ARRAY" ? bytesJson : String;
}

/** Unannotated, a list is a group around a repeated field, which in all but old files is a group around the element. */
function listWriter(list: SchemaTree, repeated: SchemaTree): Writer {
  const { name } = repeated.element;
  const [element, second] = repeated.children;
  const isOwnElement = !element || second || name === "array" || name === `${list.element.name}_tuple`;
  const write = isOwnElement ? singleWriter(repeated) : fieldWriter(element);
  const pick = (entry: Struct): unknown => (isOwnElement ? entry : entry[element.element.name]);
  return (group: Struct) => `[${Array.from((group[name] ?? []) as Struct[], (entry) => write(pick(entry))).join(",")}]`;
}

function mapWriter({ element, children }: SchemaTree): Writer {
  const [key, value] = children.map((child) => {
    const write = fieldWriter(child);
    return (entry: Struct) => write(entry[child.element.name]);
  });
  return (group: Struct) =>
    mapJson(
      ((group[element.name] ?? []) as Struct[]).map((entry) => [key?.(entry) ?? "null", value?.(entry) ?? "null"]),
    );
}

function groupWriter(node: SchemaTree): Writer {
  const kind = kindOf(node.element);
  const [first, second] = node.children;
  if (first?.element.repetition_type === "REPEATED" && !second) {
    if (kind === "LIST") return listWriter(node, first);
    if (kind.startsWith("MAP") && first.children.length > 0) return mapWriter(first);
  }
  const fields = node.children.map((child) => ({
    name: child.element.name,
    key: JSON.stringify(child.element.name),
    write: fieldWriter(child),
  }));
  return (group: Struct) => `{${fields.map(({ name, key, write }) => `${key}:${write(group[name])}`).join(",")}}`;
}

function singleWriter(node: SchemaTree): ValueWriter {
  const write = node.children.length > 0 ? groupWriter(node) : leafWriter(node.element);
  return (value) => (value === null || value === undefined ? "null" : write(value as never));
}

/** Writes the values that the library gives for the unannotated form of this field, by the field's real type. */
export function fieldWriter(node: SchemaTree): ValueWriter {
  const write = singleWriter(node);
  if (node.element.repetition_type !== "REPEATED") return write;
  return (values) => `[${Array.from((values ?? []) as unknown[], (value) => write(value)).join(",")}]`;
}
