import { z } from "zod";
import type { Issue } from "../../base/errors.ts";
import { invalid } from "../../interface/validate.ts";
import type { Payload } from "../../record/payload.ts";
import { mergeOf } from "../../sources/merge/driver.ts";
import { type InputSample, sampleMerge } from "../../sources/merge/sample.ts";
import { parseInterface } from "../../sources/parse-interface.ts";
import { companyVerb } from "../verb.ts";
import { checkMerge } from "./link-inputs.ts";

export interface InputMatch {
  pipeline: string;
  records: number;
  /** False when only its first records were read, so that the match rate may be too low. */
  isWhole: boolean;
  rows: number;
  /** Rows whose key another input has too. */
  matched: number;
  unmatchedKeys: string[];
  rejected: number;
  firstErrors: Issue[];
}

export interface MergePreview {
  inputs: InputMatch[];
  keys: number;
  duplicates: number;
  records: { key: string; payload: Payload }[];
}

const EXAMPLES = 5;
const RECORDS = 20;

function matchOf(sample: InputSample, keysOfOthers: readonly Set<string>[]): InputMatch {
  const { pipeline, records, isWhole, rows, rejected } = sample;
  const unmatched = rows.filter(({ key }) => !keysOfOthers.some((keys) => keys.has(key)));
  return {
    pipeline,
    records,
    isWhole,
    rows: rows.length,
    matched: rows.length - unmatched.length,
    unmatchedKeys: [...new Set(unmatched.map(({ key }) => key))].slice(0, EXAMPLES),
    rejected: rejected.length,
    firstErrors: rejected.slice(0, EXAMPLES).flatMap(({ errors }) => errors?.[0] ?? []),
  };
}

export const previewMerge = companyVerb({
  name: "merge.preview",
  summary: "Show what a merge would give, and how well its inputs' keys match. It writes nothing.",
  needs: "admin",
  input: z.strictObject({ document: z.unknown().describe("The merge's interface.") }),
  async run(scope, { document }): Promise<MergePreview> {
    const spec = await parseInterface(document);
    const merge = mergeOf(spec.driver);
    if (!merge)
      throw invalid("The interface", [{ code: "INVALID_VALUE", path: "/driver/kind", message: 'It must be "merge".' }]);
    await checkMerge(scope, spec, merge);
    const { inputs, entities } = await sampleMerge(merge, { sql: scope.sql, companyId: scope.company.id });
    const keys = inputs.map(({ rows }) => new Set(rows.map(({ key }) => key)));
    return {
      inputs: inputs.map((input, index) => matchOf(input, keys.toSpliced(index, 1))),
      keys: entities.length,
      duplicates: entities.reduce((total, { duplicates }) => total + duplicates, 0),
      records: entities.slice(0, RECORDS).map((entity) => ({ key: entity.key, payload: entity.toItem().payload })),
    };
  },
});
