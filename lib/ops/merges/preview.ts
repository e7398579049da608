import { z } from "zod";
import type { Issue } from "../../base/errors.ts";
import { invalid } from "../../interface/validate.ts";
import type { Payload } from "../../record/payload.ts";
import { mergeOf } from "../../sources/merge/driver.ts";
import type { Entity } from "../../sources/merge/entity.ts";
import type { InputSample } from "../../sources/merge/input-sample.ts";
import { sampleMerge } from "../../sources/merge/sample.ts";
import { parseInterface } from "../../sources/parse-interface.ts";
import { companyVerb } from "../verb.ts";
import { checkMerge } from "./link-inputs.ts";

export interface InputMatch {
  pipeline: string;
  records: number;
  /** False when the figures are of its first records only. */
  isWhole: boolean;
  /** False when part of it was not searched for the others' keys, so that their match rates may be too low. */
  isSearched: boolean;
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
  /** Examples. `foundIn` holds the indexes of the inputs that have the key. */
  records: { key: string; foundIn: number[]; payload: Payload }[];
}

const EXAMPLES = 5;
const RECORDS = 20;

function matchOf(sample: InputSample, keysOfOthers: readonly Set<string>[]): InputMatch {
  const { pipeline, records, isWhole, isSearched, rows, rejected } = sample;
  const unmatched = rows.filter(({ key }) => !keysOfOthers.some((keys) => keys.has(key)));
  return {
    pipeline: pipeline.name,
    records,
    isWhole,
    isSearched,
    rows: rows.length,
    matched: rows.length - unmatched.length,
    unmatchedKeys: [...new Set(unmatched.map(({ key }) => key))].slice(0, EXAMPLES),
    rejected: rejected.length,
    firstErrors: rejected.slice(0, EXAMPLES).flatMap(({ errors }) => errors?.[0] ?? []),
  };
}

/** Takes turns among the sets of inputs that a key is found in, the fullest first, so that no kind hides another. */
function examplesOf(entities: readonly Entity[], keys: readonly Set<string>[]): MergePreview["records"] {
  const found = entities.map((entity) => ({
    entity,
    foundIn: keys.flatMap((own, index) => (own.has(entity.key) ? index : [])),
  }));
  return [...Map.groupBy(found, ({ foundIn }) => foundIn.join()).values()]
    .flatMap((kind) => kind.slice(0, RECORDS).map((example, turn) => ({ ...example, turn })))
    .sort((left, right) => left.turn - right.turn || right.foundIn.length - left.foundIn.length)
    .slice(0, RECORDS)
    .map(({ entity, foundIn }) => ({ key: entity.key, foundIn, payload: entity.toItem().payload }));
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
    const keys = inputs.map(({ rows, laterRows }) => new Set([...rows, ...laterRows].map(({ key }) => key)));
    return {
      inputs: inputs.map((input, index) => matchOf(input, keys.toSpliced(index, 1))),
      keys: entities.length,
      duplicates: entities.reduce((total, { duplicates }) => total + duplicates, 0),
      records: examplesOf(entities, keys),
    };
  },
});
