import type { ErrorObject } from "ajv";
import type { Issue } from "../base/errors.ts";
import { type ExactJson, type ExactObject, JsonNumber, parseExact } from "./exact-json.ts";
import { exactKeywords } from "./exact-keywords.ts";
import type { JsonRecord } from "./json-record.ts";
import { formatPointer } from "./pointer.ts";

export type SchemaCheck = (record: JsonRecord) => Issue[];

/** In a parsed schema, `{"$number": "9007199254740993"}` stands for a number that a double would change. */
export const EXACT_NUMBER_KEY = "$number";

const MOST_VIOLATIONS = 20;

function toIssue({ instancePath, params, message }: ErrorObject): Issue {
  const key: string | undefined = params.missingProperty ?? params.additionalProperty;
  return {
    code: "SCHEMA_VIOLATION",
    path: instancePath + (key === undefined ? "" : formatPointer([key])) || null,
    message: `${instancePath || "The record"} ${message}.`,
  };
}

function withExactNumbers(schema: Record<string, unknown>): ExactJson {
  return parseExact(
    JSON.stringify(schema, (_, value) =>
      typeof value?.[EXACT_NUMBER_KEY] === "string" ? JSON.rawJSON(value[EXACT_NUMBER_KEY]) : value,
    ),
  );
}

/** The schema as Ajv takes it. `originals` leads from each of its objects back to the exact one. */
function withDoubles(value: ExactJson, originals: WeakMap<object, ExactObject>): unknown {
  if (value instanceof JsonNumber) return Number(value.text);
  if (Array.isArray(value)) return value.map((item) => withDoubles(item, originals));
  if (!(value instanceof Map)) return value;
  const plain = Object.fromEntries(Array.from(value, ([key, member]) => [key, withDoubles(member, originals)]));
  originals.set(plain, value);
  return plain;
}

/**
 * Compiles a JSON Schema of draft 2020-12, or of draft 7 when its `$schema` says so. Throws if it is not valid.
 * Numbers are compared by their digits, however long they are.
 */
export async function compileJsonSchema(schema: Record<string, unknown>): Promise<SchemaCheck> {
  const { $schema: draft, $async: _async, ...rules } = schema;
  const Validator = /draft-0[467]/.test(String(draft))
    ? (await import("ajv")).Ajv
    : (await import("ajv/dist/2020.js")).Ajv2020;
  const { fullFormats } = await import("ajv-formats/dist/formats.js");
  const ajv = new Validator({
    allErrors: true,
    strict: false,
    logger: false,
    ownProperties: true,
    passContext: true,
    formats: fullFormats,
  });
  const originals = new WeakMap<object, ExactObject>();
  const plain = withDoubles(withExactNumbers(rules), originals) as object;
  // This compiles the meta-schema, which must happen while the keywords are still Ajv's own.
  ajv.validateSchema(plain, true);
  for (const definition of exactKeywords((parent, keyword) => originals.get(parent)?.get(keyword) ?? null)) {
    ajv.removeKeyword(definition.keyword).addKeyword(definition);
  }
  const validate = ajv.compile(plain);
  return (record) =>
    validate.call(record, record.plain) ? [] : (validate.errors ?? []).slice(0, MOST_VIOLATIONS).map(toIssue);
}
