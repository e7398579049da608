import { z } from "zod";
import { selectChanges } from "../../store/drift/changes.ts";
import { pageSize, pipelineName, rowId } from "../inputs.ts";
import { requirePipeline } from "../pipelines/require.ts";
import { companyVerb } from "../verb.ts";

export const listDrift = companyVerb({
  name: "drift.list",
  summary: "List a pipeline's fields that were added, are gone or changed their type, and that nobody has accepted.",
  needs: "viewer",
  input: z.strictObject({
    pipeline: pipelineName,
    run: rowId.optional().describe("Lists what this run found instead, accepted or not."),
    limit: pageSize,
  }),
  run: async (scope, { pipeline, run, limit }) =>
    selectChanges(scope.sql, (await requirePipeline(scope, pipeline)).id, run, limit),
});
