import { z } from "zod";
import { describeError, type Issue } from "../base/errors.ts";
import type { ContractRules } from "../record/contract.ts";
import { compileExpression } from "../record/expression.ts";
import { compileJsonSchema } from "../record/json-schema.ts";
import { contentHash, jsonPayload } from "../record/payload.ts";
import { isWithin } from "../record/pointer.ts";
import { duration, nonBlank, pointer, pointerList, rules } from "./fields.ts";
import { isPlainObject } from "./validate.ts";

function label(code: string): z.ZodString {
  return nonBlank(code)
    .max(200)
    .refine((text) => !/\p{Cc}|\p{Cs}/u.test(text), "It holds a control character. Remove it.");
}

const redact = z.strictObject({
  drop: pointerList().default([]).describe("Fields to remove."),
  hash: pointerList().default([]).describe("Fields to replace by a keyed hash, which still joins and counts."),
});

const incremental = z.strictObject({
  path: pointer().describe("The field that grows as records change: a timestamp or a number."),
  param: nonBlank("INCREMENTAL_PARAM_EMPTY")
    .optional()
    .describe("REST only: the query parameter that gets the cursor."),
  lookback: duration().optional().describe("How far before a timestamp cursor to read again, for late commits."),
});

const fields = z.strictObject({
  $schema: z.string().optional().describe("For editors. Rootline ignores it."),
  name: label("INTERFACE_NAME_EMPTY").describe("With the version, what the allowlist approves."),
  version: label("INTERFACE_VERSION_EMPTY").describe("A change of the contract takes a new version."),
  driver: z.unknown().optional().describe("Where the records come from."),
  payload_format: z
    .enum(["json", "text", "binary", "unknown"])
    .default("unknown")
    .describe("The kind of payload to accept; unknown accepts all."),
  record_id_paths: pointerList().default([]).describe("The fields that together identify a record."),
  required_paths: pointerList().default([]).describe("Fields that must be present and not null."),
  record_id_policy: z
    .enum(["hash_fallback", "strict"])
    .default("hash_fallback")
    .describe("When part of the id is missing: hash the payload, or reject the record."),
  schema: z.record(z.string(), z.unknown()).optional().describe("A JSON Schema that each record must meet."),
  filter: nonBlank("FILTER_INVALID").optional().describe("A JSONata condition. Other records count as filtered."),
  redact: redact.optional().describe("Fields to hide before anything is stored, in dead letters too."),
  incremental: incremental.optional().describe("Read only what changed since the last run."),
  detect_deletes: z
    .boolean()
    .default(false)
    .describe("After a complete read, mark the records that it did not hold as deleted."),
});

/** An interface but for its driver, whose schema belongs to its source. */
export type InterfaceFields = Omit<z.output<typeof fields>, "driver">;
export type Incremental = z.output<typeof incremental>;

export const interfaceFields = fields.check(
  rules<InterfaceFields>((value, report) => {
    if (value.record_id_policy === "strict" && value.record_id_paths.length === 0) {
      report(
        "RECORD_ID_POLICY_STRICT_REQUIRES_PATHS",
        ["record_id_paths"],
        "The strict policy needs an id. List its fields here, or use hash_fallback.",
      );
    }
    if (value.incremental && value.detect_deletes) {
      report(
        "DETECT_DELETES_WITH_INCREMENTAL",
        ["detect_deletes"],
        "An incremental read does not see every record, so it cannot tell what was deleted. Remove one of the two.",
      );
    }
    if (value.redact && (value.payload_format === "text" || value.payload_format === "binary")) {
      report(
        "REDACT_REQUIRES_JSON",
        ["redact"],
        "Only JSON has fields to redact. Remove it, or change payload_format.",
      );
    }
    for (const [index, dropped] of (value.redact?.drop ?? []).entries()) {
      if (value.record_id_paths.some((path) => isWithin(path, dropped))) {
        report("REDACT_DROPS_RECORD_ID", ["redact", "drop", index], "It is part of the record id. Hash it instead.");
      }
    }
  }),
);

async function compileIssue(
  code: string,
  path: string,
  language: string,
  compiling: Promise<unknown>,
): Promise<Issue[]> {
  try {
    await compiling;
    return [];
  } catch (error) {
    return [{ code, path, message: `It is not valid ${language}: ${describeError(error)}.` }];
  }
}

/** The problems that show only when `schema` and `filter` are compiled. */
export async function compileIssues({ schema, filter }: Record<string, unknown>): Promise<Issue[]> {
  const hasFilter = typeof filter === "string" && filter.trim() !== "";
  return [
    ...(isPlainObject(schema)
      ? await compileIssue("SCHEMA_INVALID", "/schema", "JSON Schema", compileJsonSchema(schema))
      : []),
    ...(hasFilter ? await compileIssue("FILTER_INVALID", "/filter", "JSONata", compileExpression(filter)) : []),
  ];
}

/** What an approval pins. It is stored, so a rule added later must leave the hash alone while it is unset. */
export function contractHash(contract: ContractRules): string {
  const { payload_format, record_id_paths, required_paths, record_id_policy, schema, filter, redact } = contract;
  const pinned = {
    payload_format,
    record_id_paths,
    required_paths: required_paths.toSorted(),
    record_id_policy,
    schema,
    filter,
    redact,
  };
  return contentHash(jsonPayload(JSON.stringify(pinned)));
}
