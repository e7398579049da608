import { payloadJson } from "../record/envelope.ts";
import { type ExactJson, JsonNumber, stringifyExact } from "../record/exact-json.ts";
import { EXACT_NUMBER_KEY } from "../record/json-schema.ts";
import type { Payload } from "../record/payload.ts";

/** Keys whose values belong to the user, and so are passed on as they are. */
const VERBATIM = new Set(["document", "interface", "bundle", "checkpoint", "details"]);

/** The store's own book-keeping, which no program may come to rely on. */
const INTERNAL = new Set(["companyId", "pipelineId", "uploadId", "trusted", "headSeq", "startSeq", "endSeq", "upTo"]);

/** Gives the JSON text that stands for a payload. */
export type PayloadWriter = (payload: Payload) => string;

function isPayload(value: object): value is Payload {
  if (!("kind" in value)) return false;
  return value.kind === "Binary"
    ? "bytes" in value
    : (value.kind === "Json" || value.kind === "Text") && "text" in value;
}

/** A number that was too long for a double gets its digits back. */
function verbatim(value: unknown): ExactJson {
  if (typeof value === "number") return new JsonNumber(JSON.stringify(value));
  if (typeof value !== "object" || value === null) return (value ?? null) as ExactJson;
  if (Array.isArray(value)) return value.map(verbatim);
  if (value instanceof Date) return value.toISOString();
  const entries = Object.entries(value).filter(([, member]) => member !== undefined);
  const [key, digits] = entries.length === 1 ? (entries[0] ?? []) : [];
  if (key === EXACT_NUMBER_KEY && /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/.test(digits))
    return new JsonNumber(digits);
  return new Map(entries.map(([name, member]) => [name, verbatim(member)]));
}

/**
 * A verb's result as programs get it, from `--json`, the API or MCP: JSON with snake_case keys, times as ISO text, and
 * payloads as in an envelope, with their exact digits. What has a name is known by it, so its row's id is left out.
 */
export function wireText(value: unknown, writePayload: PayloadWriter = payloadJson): string {
  if (Array.isArray(value)) return `[${value.map((item) => wireText(item, writePayload)).join(",")}]`;
  if (typeof value !== "object" || value === null || value instanceof Date) return JSON.stringify(value ?? null);
  if (isPayload(value)) return writePayload(value);
  const members = Object.entries(value)
    .filter(([key]) => !INTERNAL.has(key) && !(key === "id" && "name" in value))
    .map(([key, member]) => {
      const name = key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
      const text = VERBATIM.has(key) ? stringifyExact(verbatim(member)) : wireText(member, writePayload);
      return `${JSON.stringify(name)}:${text}`;
    });
  return `{${members.join(",")}}`;
}
