import { z } from "zod";
import { RootlineError } from "../../base/errors.ts";
import { stringifyExact } from "../../record/exact-json.ts";
import { jsonPayload, type Payload } from "../../record/payload.ts";
import { mergeOf } from "../../sources/merge/driver.ts";
import { type Candidate, entitiesOf, winnerOf } from "../../sources/merge/entity.ts";
import { parseInterface } from "../../sources/parse-interface.ts";
import { readRowsOf } from "../../store/merges/rows.ts";
import { pipelineName } from "../inputs.ts";
import { requirePipeline } from "../pipelines/require.ts";
import { companyVerb } from "../verb.ts";

export interface Offer {
  pipeline: string;
  recordIds: string[];
  value: Payload;
}

export interface Origins {
  /** The input records that make the record. */
  sources: { pipeline: string; recordId: string }[];
  /** Rows of this key that were passed over for another. */
  duplicates: number;
  /** Empty for a union, whose record is one row as a whole. */
  fields: { name: string; winner: Offer; losers: Offer[] }[];
}

export const getOrigins = companyVerb({
  name: "merge.origins",
  summary: "Show which input record gave each field of a merged record, and the values that lost.",
  needs: "viewer",
  input: z.strictObject({ pipeline: pipelineName, record_id: z.string().refine((id) => !id.includes("\0")) }),
  async run(scope, { pipeline, record_id }): Promise<Origins> {
    const { id, document } = await requirePipeline(scope, pipeline);
    const merge = mergeOf((await parseInterface(document)).driver);
    if (!merge) throw new RootlineError("NOT_A_MERGE", `${pipeline} is not a merge.`, { kind: "invalid" });
    const [entity] = (await Array.fromAsync(entitiesOf(merge, readRowsOf(scope.sql, id, [record_id])))).flat();
    const nameOf = (input: number): string => merge.inputs[input]?.pipeline ?? "";
    const offerOf = ({ input, recordIds, value }: Candidate): Offer => ({
      pipeline: nameOf(input),
      recordIds,
      value: jsonPayload(stringifyExact(value)),
    });
    return {
      sources: entity?.rows().map(({ input, recordId }) => ({ pipeline: nameOf(input), recordId })) ?? [],
      duplicates: entity?.duplicates ?? 0,
      fields: [...(entity?.candidates() ?? [])].flatMap(([name, candidates]) => {
        const winner = winnerOf(candidates);
        return winner
          ? { name, winner: offerOf(winner), losers: candidates.filter((other) => other !== winner).map(offerOf) }
          : [];
      }),
    };
  },
});
