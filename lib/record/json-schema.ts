import type { ErrorObject } from "ajv";
import type { Issue } from "../base/errors.ts";
import type { PlainJson } from "./exact-json.ts";
import { formatPointer } from "./pointer.ts";

export type SchemaCheck = (value: PlainJson) => Issue[];

const MOST_VIOLATIONS = 20;

function toIssue({ instancePath, params, message }: ErrorObject): Issue {
  const key: string | undefined = params.missingProperty ?? params.additionalProperty;
  const allowed = params.allowedValues ? `: ${JSON.stringify(params.allowedValues)}` : "";
  return {
    code: "SCHEMA_VIOLATION",
    path: instancePath + (key === undefined ? "" : formatPointer([key])) || null,
    message: `${instancePath || "The record"} ${message}${allowed}.`,
  };
}

/** Compiles a JSON Schema of draft 2020-12, or of draft 7 when its `$schema` says so. Throws if it is not valid. */
export async function compileJsonSchema(schema: Record<string, unknown>): Promise<SchemaCheck> {
  const { $schema: draft, $async: _async, ...rules } = schema;
  const Validator = /draft-0[467]/.test(String(draft))
    ? (await import("ajv")).Ajv
    : (await import("ajv/dist/2020.js")).Ajv2020;
  const { fullFormats } = await import("ajv-formats/dist/formats.js");
  const validate = new Validator({
    allErrors: true,
    strict: false,
    logger: false,
    ownProperties: true,
    multipleOfPrecision: 6,
    formats: fullFormats,
  }).compile(rules);
  return (value) => (validate(value) ? [] : (validate.errors ?? []).slice(0, MOST_VIOLATIONS).map(toIssue));
}
