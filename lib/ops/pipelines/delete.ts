import { z } from "zod";
import { deletePipelineRows } from "../../store/pipelines/delete.ts";
import { assertConfirmed } from "../confirm.ts";
import { pipelineName } from "../inputs.ts";
import { companyVerb } from "../verb.ts";
import { requirePipeline } from "./require.ts";

export const deletePipeline = companyVerb({
  name: "pipeline.delete",
  summary: "Delete a pipeline with its records, runs and dead letters.",
  needs: "admin",
  input: z.strictObject({ pipeline: pipelineName, confirm: z.string().describe("The pipeline's name, once more.") }),
  async run(scope, { pipeline, confirm }) {
    const { id, name } = await requirePipeline(scope, pipeline);
    assertConfirmed(confirm, name);
    await deletePipelineRows(scope.sql, id);
  },
  audit: ({ pipeline }) => ({ subject: pipeline }),
});
