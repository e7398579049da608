import { z } from "zod";
import { castHintFields, checkCastHints } from "../../interface/cast-fields.ts";
import { nonBlank, pointer, pointerList, rules } from "../../interface/fields.ts";
import { CAST_TYPES } from "../../record/cast/index.ts";
import { driverFields } from "../driver-fields.ts";

const fieldKeys = z.strictObject({
  path: pointer().optional().describe("Take the value at this pointer."),
  const: z.json().optional().describe("Use this value."),
  expr: nonBlank("MERGE_EXPRESSION_INVALID").optional().describe("Compute the value with this JSONata expression."),
  as: z.enum(CAST_TYPES).optional().describe("Cast the value to this type."),
  ...castHintFields,
});

export type FieldRule = z.output<typeof fieldKeys>;

const fieldRule = fieldKeys.check(
  rules<FieldRule>((field, report) => {
    if ([field.path, field.const, field.expr].filter((part) => part !== undefined).length !== 1) {
      report("MERGE_FIELD_INVALID", [], "Give exactly one of path, const and expr.");
    }
    checkCastHints(field, "MERGE", report);
  }),
);

const pointerOrRule = z
  .preprocess((field) => (typeof field === "string" ? { path: field } : field), fieldRule)
  .meta({ type: ["string", "object"] });

const input = z.strictObject({
  pipeline: nonBlank("MERGE_INPUT_EMPTY").describe("The pipeline or merge to read."),
  key_paths: pointerList()
    .min(1)
    .optional()
    .describe("The fields that make a row's key. The default is its record id."),
  split: z
    .strictObject({
      path: pointer().describe("An array, or text with a separator. Each row has one of its parts in this place."),
      separator: z.string().min(1).optional().describe("What separates the parts of a text."),
    })
    .optional()
    .describe("Turns one record into many rows, before its key and fields are taken."),
  fields: z
    .record(z.string(), pointerOrRule)
    .optional()
    .describe("The fields to give, each a pointer or a rule. The default is all of the row's own."),
  collect: nonBlank("MERGE_COLLECT_EMPTY")
    .optional()
    .describe("Join only: all of a key's rows become an array under this name."),
});

const mergeKeys = z.strictObject({
  mode: z
    .enum(["union", "join"])
    .describe("A union lists the inputs' rows. A join makes one record of each key's rows."),
  inputs: z
    .array(input)
    .min(1, "It is empty. Add a pipeline to read.")
    .max(100)
    .describe("What to merge. Their order decides which wins."),
  dedupe: z.boolean().optional().describe("Union only: keep one row for each key."),
  keep: z
    .enum(["first", "last"])
    .optional()
    .describe("With dedupe: whether the first or the last input wins. The default is first."),
  trim_keys: z.boolean().default(false).describe("Ignore white space around each part of a key."),
  fold_keys: z.boolean().default(false).describe("Ignore letter case in keys, which become lower case."),
});

export type MergeSettings = z.output<typeof mergeKeys>;
export type MergeInput = MergeSettings["inputs"][number];

const merge = mergeKeys.check(
  rules<MergeSettings>(({ mode, inputs, dedupe, keep }, report) => {
    if (mode === "join" && dedupe)
      report("MERGE_DEDUPE_ONLY_FOR_UNION", ["dedupe"], "A join has one record for each key already. Remove it.");
    if (keep && !dedupe)
      report("MERGE_KEEP_WITHOUT_DEDUPE", ["keep"], "It applies only with dedupe. Add that, or remove this.");
    for (const [index, { collect, split, key_paths }] of inputs.entries()) {
      if (collect && mode === "union")
        report(
          "MERGE_COLLECT_ONLY_FOR_JOIN",
          ["inputs", index, "collect"],
          "Only a join collects rows. Remove it, or change the mode.",
        );
      if (key_paths && mode === "union" && !dedupe) {
        report(
          "MERGE_KEY_WITHOUT_DEDUPE",
          ["inputs", index, "key_paths"],
          "A union keeps every row, so it has no use for a key. Add dedupe, or remove this.",
        );
      }
      if (split && !key_paths && !collect && (mode === "join" || dedupe)) {
        report(
          "MERGE_SPLIT_NEEDS_KEY",
          ["inputs", index, "key_paths"],
          "The rows of a split share one record id. Give them a key here.",
        );
      }
    }
  }),
);

export const mergeConfig = z.strictObject({
  kind: z.literal("merge"),
  ...driverFields,
  merge: merge.describe("The inputs, and how to merge them."),
});
export type MergeConfig = z.output<typeof mergeConfig>;
