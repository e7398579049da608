import { type Item, itemFromBytes, type Metadata, type Position } from "../../record/item.ts";
import type { MessageFormat } from "./settings.ts";

const FORMATS = {
  json: { kind: "Json", contentType: "application/json" },
  text: { kind: "Text", contentType: "text/plain" },
  binary: { kind: "Binary", contentType: "application/octet-stream" },
} as const;

export function messageMetadata(format: MessageFormat, source_type: string, locator: string): Metadata {
  return { content_type: FORMATS[format].contentType, filename: null, source_details: { source_type, locator } };
}

export function messageItem(format: MessageFormat, value: Uint8Array, position: Position): Item {
  const bytes = Buffer.from(value.buffer, value.byteOffset, value.length);
  const hasMark = format === "json" && bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  return itemFromBytes(FORMATS[format].kind, hasMark ? bytes.subarray(3) : bytes, position);
}
