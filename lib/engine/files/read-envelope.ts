import { z } from "zod";
import { describeIssue, RootlineError } from "../../base/errors.ts";
import { validate } from "../../interface/validate.ts";
import { whyNotJson } from "../../record/exact-json.ts";
import type { Metadata, Position } from "../../record/item.ts";
import { memberText } from "../../record/json-text.ts";
import { binaryPayload, jsonPayload, type Payload, textPayload } from "../../record/payload.ts";

const optionalText = z
  .string()
  .nullish()
  .transform((text) => text ?? null);

const issues = z.array(z.object({ code: z.string(), path: optionalText, message: z.string() }));

const metadata = z
  .object({
    content_type: optionalText,
    filename: optionalText,
    source_details: z.object({ source_type: z.string(), locator: optionalText }).nullish(),
    tabular: z.literal(true).optional(),
    position: z.record(z.string(), z.union([z.number(), z.string()])).optional(),
  })
  .nullish();

const payload = z.discriminatedUnion(
  "kind",
  [
    z.object({ kind: z.literal("Json"), data: z.custom((data) => data !== undefined, "It is missing.") }),
    z.object({ kind: z.literal("Text"), data: z.string() }),
    z.object({ kind: z.literal("Binary"), data: z.object({ encoding: z.literal("base64"), data: z.base64() }) }),
  ],
  'It must be an object whose kind is "Json", "Text" or "Binary".',
);

const shared = z.object({
  source: z.string(),
  interface: z.object({ name: z.string(), version: z.string() }),
  payload,
  metadata,
});

const record = shared.extend({ record_id: z.string(), ingested_at_unix_ms: z.int(), warnings: issues });
const deadLetter = shared.extend({ errors: issues });

const KINDS = { "a record": record, "a dead letter": deadLetter };

type Shared = z.output<typeof shared>;

/** An envelope's fields, with its payload as it was written and its position apart from the rest of its metadata. */
type Envelope<Fields> = Omit<Fields, "payload" | "metadata"> & {
  payload: Payload;
  metadata: Metadata;
  position: Position | undefined;
};

/** The error for a line or row that is no envelope. `place` is like "out.jsonl, line 7". */
export function badEnvelope(place: string, problem: string): RootlineError {
  return new RootlineError("ENVELOPE_INVALID", `${place}: ${problem}`, { kind: "invalid" });
}

function exactPayload(parsed: Shared["payload"], envelope: string): Payload {
  if (parsed.kind === "Json") return jsonPayload(memberText(memberText(envelope, "payload"), "data"));
  return parsed.kind === "Text" ? textPayload(parsed.data) : binaryPayload(Buffer.from(parsed.data.data, "base64"));
}

function parseJson(text: string, place: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw badEnvelope(place, `It is not valid JSON: ${whyNotJson(text)}. Mend or remove it.`);
  }
}

function read<Fields extends Shared>(
  schema: z.ZodType<Fields>,
  text: string,
  place: string,
  expected: keyof typeof KINDS,
): Envelope<Fields> {
  const parsed = parseJson(text, place);
  const { value, issues: problems } = validate(schema, parsed);
  if (problems) {
    const other = Object.entries(KINDS).find(([, kind]) => kind.safeParse(parsed).success)?.[0];
    if (other)
      throw badEnvelope(place, `It is ${other}, where ${expected} is expected. Check that this is the file you meant.`);
    const details = problems.slice(0, 10).map((problem) => `\n  ${describeIssue(problem)}`);
    throw badEnvelope(place, `It is not ${expected} as \`rootline run\` writes it.${details.join("")}`);
  }
  const { content_type = null, filename = null, source_details, tabular, position } = value.metadata ?? {};
  return {
    ...value,
    payload: exactPayload(value.payload, text),
    metadata: { content_type, filename, source_details: source_details ?? null, ...(tabular && { tabular }) },
    position,
  };
}

type RecordEnvelope = Envelope<z.output<typeof record>>;
type DeadLetterEnvelope = Envelope<z.output<typeof deadLetter>>;

export function readRecord(text: string, place: string): RecordEnvelope {
  return read(record, text, place, "a record");
}

export function readDeadLetter(text: string, place: string): DeadLetterEnvelope {
  return read(deadLetter, text, place, "a dead letter");
}
