import { z } from "zod";
import { RootlineError } from "../../base/errors.ts";
import { selectReaders } from "../../store/merges/inputs.ts";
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
    const readers = await selectReaders(scope.sql, id);
    if (readers.length > 0) {
      const message = `${name} is an input of ${readers.join(", ")}. Take it out of those merges, or delete them first.`;
      throw new RootlineError("PIPELINE_IN_USE", message, { kind: "conflict" });
    }
    await deletePipelineRows(scope.sql, id);
  },
  audit: ({ pipeline }) => ({ subject: pipeline }),
});
