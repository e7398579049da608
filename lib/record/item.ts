import { isUtf8 } from "node:buffer";
import type { Issue } from "../base/errors.ts";
import { KEPT_PREFIX_BYTES, MAX_RECORD_BYTES } from "./limits.ts";
import { binaryPayload, jsonPayload, type Payload, payloadBytes, textPayload } from "./payload.ts";

/** Where in its source an item stood: `{ line: 7 }`, `{ row: 3 }`, `{ partition: 0, offset: "41" }`. */
export type Position = Record<string, number | string>;

/** What the items of one batch share. The keys are those of the envelope. */
export interface Metadata {
  content_type: string | null;
  filename: string | null;
  source_details: { source_type: string; locator: string | null } | null;
  /** Rows of a table: an empty cell counts as missing, and a path finds its column despite case and spacing. */
  tabular?: true;
}

/** One thing that a source read, before any check. A `Json` payload need not be valid yet. */
export interface Item {
  payload: Payload;
  position?: Position;
  /** Set when the source could not read it: it becomes a dead letter with these reasons. */
  errors?: Issue[];
  warnings?: Issue[];
  /** Set by a source that knows the id better than the contract does, as a merge knows its key. */
  recordId?: string;
  /** The id that the format gives it, such as a feed entry's guid. It serves when the contract names no id paths. */
  defaultId?: string;
  /** Set in a replay: why it was rejected before. */
  earlierErrors?: Issue[];
}

/** The item for a record over the size limit, given its first bytes and its whole size. */
export function oversizedItem(start: Buffer, size: number, position?: Position): Item {
  const limit = MAX_RECORD_BYTES / 2 ** 20;
  const message = `The record is ${size.toLocaleString("en")} bytes, over the limit of ${limit} MiB. Only its first ${KEPT_PREFIX_BYTES / 1024} KiB are kept here; split it in the source.`;
  const kept = Buffer.from(start.subarray(0, KEPT_PREFIX_BYTES));
  return {
    payload: isUtf8(kept) ? textPayload(kept.toString()) : binaryPayload(kept),
    position,
    errors: [{ code: "RECORD_TOO_LARGE", path: null, message }],
  };
}

export function undecodableItem(bytes: Buffer, position?: Position, encoding = "UTF-8"): Item {
  const message = `The bytes are not valid ${encoding}. Mend them, or set the encoding that the source really uses.`;
  return { payload: binaryPayload(bytes), position, errors: [{ code: "INVALID_ENCODING", path: null, message }] };
}

/** The item for one whole message, line or body that should be of the given kind. */
export function itemFromBytes(kind: Payload["kind"], bytes: Buffer, position?: Position): Item {
  if (bytes.length > MAX_RECORD_BYTES) return oversizedItem(bytes, bytes.length, position);
  if (kind === "Binary") return { payload: binaryPayload(bytes), position };
  return isUtf8(bytes) ? { payload: { kind, text: bytes.toString() }, position } : undecodableItem(bytes, position);
}

/** Reasons whose dead letters hold broken JSON as text. */
const BROKEN_JSON = new Set(["INVALID_JSON", "RECORD_TOO_DEEP"]);

/** Reasons whose dead letters hold raw or partial input, which no contract may take for a text or binary record. */
const UNREADABLE = new Set(["INVALID_ENCODING", "RECORD_TOO_LARGE", "MALFORMED_ROW", "ROW_TOO_WIDE", "NOT_REDACTABLE"]);

/** Whether the payload behind these reasons could not be read at all, so that its id is unknown. */
export function isUnreadable(errors: readonly Issue[]): boolean {
  return errors.some(({ code }) => BROKEN_JSON.has(code) || UNREADABLE.has(code));
}

/** A dead letter as an item to check again. Unreadable input stays rejected until it has been rewritten as JSON. */
export function replayItem(payload: Payload, earlierErrors: Issue[], position?: Position): Item {
  const item: Item = { payload, position, earlierErrors };
  if (payload.kind === "Json" || !isUnreadable(earlierErrors)) return item;
  if (earlierErrors.some(({ code }) => UNREADABLE.has(code))) return { ...item, errors: earlierErrors };
  return { ...item, payload: jsonPayload(payloadBytes(payload).toString()) };
}
