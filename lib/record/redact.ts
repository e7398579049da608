import { createHmac } from "node:crypto";
import type { Issue } from "../base/errors.ts";
import { canonicalJson } from "./canonical.ts";
import { type ExactJson, parseExact, stringifyExact } from "./exact-json.ts";
import { FieldPath, JsonRecord } from "./json-record.ts";
import { type Payload, payloadBytes, textPayload } from "./payload.ts";
import { exactAt, isArrayIndex, isWithin, plainAt, type Steps } from "./pointer.ts";

export interface RedactRules {
  drop: string[];
  hash: string[];
}

/** A hash is recognisable, so that replaying a dead letter does not hash it again. */
function isHashed(value: unknown): boolean {
  return typeof value === "string" && /^hmac-sha256:[0-9a-f]{64}$/.test(value);
}

/** Replaces or removes a value. A removed array element becomes null, so that its neighbours keep their places. */
function rewrite(root: ExactJson, steps: Steps, value: ExactJson | undefined): void {
  const parent = exactAt(root, steps.slice(0, -1));
  const key = steps.at(-1) ?? "";
  if (parent instanceof Map) {
    if (value === undefined) parent.delete(key);
    else parent.set(key, value);
  } else if (Array.isArray(parent) && isArrayIndex(key) && Number(key) < parent.length) {
    parent[Number(key)] = value ?? null;
  }
}

export class Redactor {
  private readonly dropped: FieldPath[];
  private readonly hashed: FieldPath[];
  private readonly key: Buffer;

  constructor({ drop, hash }: RedactRules, key: Buffer) {
    this.dropped = drop.map((pointer) => new FieldPath(pointer));
    this.hashed = hash.map((pointer) => new FieldPath(pointer));
    this.key = key;
  }

  redact(record: JsonRecord): JsonRecord {
    const root = parseExact(record.text);
    for (const path of this.hashed) {
      const steps = path.stepsIn(record);
      const value = exactAt(root, steps);
      if (value === undefined || value === "" || !record.has(path) || isHashed(value)) continue;
      rewrite(root, steps, this.digest(typeof value === "string" ? value : canonicalJson(value)));
    }
    for (const path of this.dropped) rewrite(root, path.stepsIn(record), undefined);
    return new JsonRecord(stringifyExact(root), record.tabular);
  }

  /** Stands in for a payload whose fields cannot be found. The hash tells one such payload from another. */
  withhold(payload: Payload, errors: Issue[]): { payload: Payload; errors: Issue[] } {
    if (errors.some(({ code }) => code === "NOT_REDACTABLE")) return { payload, errors };
    const message = "The content is not kept, since the fields to redact cannot be found in it. Mend it in the source.";
    return {
      payload: textPayload(this.digest(payloadBytes(payload))),
      errors: [...errors, { code: "NOT_REDACTABLE", path: null, message }],
    };
  }

  /** Whether an earlier redaction took away the value at `pointer`, so that it cannot be checked again. */
  hides(record: JsonRecord, pointer: string): boolean {
    const valueAt = (path: FieldPath): unknown => plainAt(record.plain, path.stepsIn(record));
    return (
      this.dropped.some((path) => isWithin(pointer, path.pointer) && (valueAt(path) ?? null) === null) ||
      this.hashed.some((path) => isWithin(pointer, path.pointer) && isHashed(valueAt(path)))
    );
  }

  private digest(content: string | Buffer): string {
    return `hmac-sha256:${createHmac("sha256", this.key).update(content).digest("hex")}`;
  }
}
