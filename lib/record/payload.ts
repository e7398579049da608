import { hash } from "node:crypto";
import { canonicalText } from "./canonical.ts";

/** JSON travels as its text, so that no number or key order is ever touched. */
export type Payload = { kind: "Json" | "Text"; text: string } | { kind: "Binary"; bytes: Buffer };

export function jsonPayload(text: string): Payload {
  return { kind: "Json", text };
}

export function textPayload(text: string): Payload {
  return { kind: "Text", text };
}

export function binaryPayload(bytes: Buffer): Payload {
  return { kind: "Binary", bytes };
}

export function payloadBytes(payload: Payload): Buffer {
  return payload.kind === "Binary" ? payload.bytes : Buffer.from(payload.text);
}

/** About how much memory it takes, for limiting a batch: bytes, or characters of text. */
export function payloadSize(payload: Payload): number {
  return payload.kind === "Binary" ? payload.bytes.length : payload.text.length;
}

export function payloadFromBytes(kind: Payload["kind"], bytes: Buffer): Payload {
  return kind === "Binary" ? { kind, bytes } : { kind, text: bytes.toString() };
}

/** The JSON text of an envelope's `payload.data`. */
export function payloadData(payload: Payload): string {
  if (payload.kind === "Binary") return `{"encoding":"base64","data":"${payload.bytes.toString("base64")}"}`;
  return payload.kind === "Json" ? payload.text : JSON.stringify(payload.text);
}

/** The reverse of `payloadData`. */
export function payloadFromData(kind: Payload["kind"], data: string): Payload {
  if (kind === "Binary") return binaryPayload(Buffer.from(JSON.parse(data).data, "base64"));
  return { kind, text: kind === "Json" ? data : JSON.parse(data) };
}

/** SHA-256 of the content, whatever its key order and white space: the id of a record that has no other. */
export function contentHash(payload: Payload): string {
  if (payload.kind === "Binary") return hash("sha256", payload.bytes);
  return hash("sha256", payload.kind === "Json" ? canonicalText(payload.text) : payload.text);
}

export function isSameContent(left: Payload, right: Payload): boolean {
  return left.kind === right.kind && contentHash(left) === contentHash(right);
}
