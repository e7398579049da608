import { z } from "zod";
import { acceptChanges } from "../../store/drift/changes.ts";
import { pipelineName, rowId } from "../inputs.ts";
import { requirePipeline } from "../pipelines/require.ts";
import { actorName } from "../session.ts";
import { companyVerb } from "../verb.ts";

export const acceptDrift = companyVerb({
  name: "drift.accept",
  summary: "Accept changes in a pipeline's fields, so that they no longer warn.",
  needs: "operator",
  input: z.strictObject({
    pipeline: pipelineName,
    ids: z.array(rowId).max(1000).optional().describe("The changes to accept. The default is all."),
  }),
  async run(scope, { pipeline, ids }) {
    const { id } = await requirePipeline(scope, pipeline);
    return { accepted: await acceptChanges(scope.sql, id, ids, actorName(scope.actor)) };
  },
  audit: ({ pipeline }, details) => ({ subject: pipeline, details }),
});
