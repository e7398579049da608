import { EnvelopeWriter } from "../../record/envelope.ts";
import { isNestedTooDeep } from "../../record/json-text.ts";
import { MemberReader } from "../../record/member-reader.ts";
import { isSameContent, jsonPayload } from "../../record/payload.ts";
import type { EnvelopeLine } from "./envelope-lines.ts";
import { readRecord } from "./read-envelope.ts";

// These match only the spellings that `JSON.stringify` gives, so that equal keys have equal text.
const PLAIN = String.raw`[^"\\\0-\x1f]*`;
const TEXT = String.raw`"${PLAIN}(?:\\["\\bfnrt]${PLAIN}){0,100}"`;
const OPTIONAL = `(?:${TEXT}|null)`;
const COUNT = String.raw`(?:0|[1-9]\d{0,14})`;
const PLACE = `${TEXT}:(?:${COUNT}|${TEXT})`;
const WARNING = String.raw`\{"code":${TEXT},"path":${OPTIONAL},"message":${TEXT}\}`;

const HEAD = new RegExp(
  String.raw`\{"source":${TEXT},"interface":\{"name":${TEXT},"version":${TEXT}\},"record_id":${TEXT},` +
    String.raw`"ingested_at_unix_ms":${COUNT},"payload":\{"kind":"Json","data":`,
  "y",
);
const TAIL_START = '},"metadata":{"content_type":';
const TAIL = new RegExp(
  `${RegExp.escape(TAIL_START)}${OPTIONAL},"filename":${OPTIONAL},` +
    String.raw`"source_details":(?:\{"source_type":${TEXT},"locator":${OPTIONAL}\}|null)(?:,"tabular":true)?` +
    String.raw`(?:,"position":\{${PLACE}(?:,${PLACE}){0,9}\})?\},"warnings":\[(?:${WARNING}(?:,${WARNING}){0,99})?\]\}$`,
  "y",
);

const recentPayloads = new MemberReader(() => {});

/** Whether a line is a JSON record just as Rootline writes one. Most are, and this is much cheaper than a rewrite. */
function isStandard(line: string): boolean {
  const dataEnd = line.lastIndexOf(TAIL_START);
  HEAD.lastIndex = 0;
  TAIL.lastIndex = dataEnd;
  if (!HEAD.test(line) || !TAIL.test(line)) return false;
  try {
    const data = line.slice(HEAD.lastIndex, dataEnd);
    if (!recentPayloads.read(data)) JSON.parse(data);
    return true;
  } catch {
    return false;
  }
}

/** A record's line with the envelope's fields in their order and no others. The payload stays as it was written. */
export function standardLine({ text, place }: EnvelopeLine): string {
  if (isStandard(text)) return text;
  const record = readRecord(text, place);
  return new EnvelopeWriter(record).record({ ...record, recordId: record.record_id }, record.ingested_at_unix_ms);
}

/** The source, interface and id of a standard line, each still in its quotes, so that no two keys run together. */
export function keyOf(line: string): string {
  return line.slice(0, line.indexOf(',"ingested_at_unix_ms":'));
}

/** The kind and data of a standard line's payload. */
export function payloadOf(line: string): string {
  return line.slice(line.indexOf('{"kind":'), line.lastIndexOf(TAIL_START) + 1);
}

/** Key order and white space are no difference. */
export function hasSamePayload(left: string, right: string): boolean {
  const [one, other] = [payloadOf(left), payloadOf(right)];
  if (isNestedTooDeep(one) || isNestedTooDeep(other)) return one === other;
  return isSameContent(jsonPayload(one), jsonPayload(other));
}
