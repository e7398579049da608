import { z } from "zod";
import { RootlineError } from "../../base/errors.ts";
import { checkpointSchema } from "../../sources/incremental.ts";
import { loadCheckpoint, saveCheckpoint } from "../../store/pipelines/checkpoint.ts";
import { isAdministrator } from "../access/authorise.ts";
import { pipelineName } from "../inputs.ts";
import { companyVerb } from "../verb.ts";
import { requirePipeline } from "./require.ts";

export const getCheckpoint = companyVerb({
  name: "checkpoint.get",
  summary: "Show where a pipeline's next run goes on.",
  needs: "operator",
  input: z.strictObject({ pipeline: pipelineName }),
  run: async (scope, { pipeline }) => ({
    checkpoint: await loadCheckpoint(scope.sql, (await requirePipeline(scope, pipeline)).id),
  }),
});

export const setCheckpoint = companyVerb({
  name: "checkpoint.set",
  summary: "Set where a pipeline's next run goes on. Null makes it read from the top.",
  needs: "admin",
  input: z.strictObject({ pipeline: pipelineName, checkpoint: checkpointSchema.nullable() }),
  async run(scope, { pipeline, checkpoint }) {
    const { id, document, driverKind } = await requirePipeline(scope, pipeline);
    // The next page is a URL, which could take an administrator's credentials to another host.
    if (driverKind === "rest" && checkpoint?.source !== undefined && !isAdministrator(scope.actor)) {
      const message = `Only the installation's administrator may set the next page. Leave "source" out.`;
      throw new RootlineError("FORBIDDEN", message, { kind: "forbidden" });
    }
    if (checkpoint?.cursor !== undefined && !document.incremental) {
      throw new RootlineError(
        "CHECKPOINT_INVALID",
        `${pipeline} has no cursor, since its interface has no "incremental".`,
        { kind: "invalid" },
      );
    }
    if (await saveCheckpoint(scope.sql, id, checkpoint)) return { checkpoint };
    throw new RootlineError("PIPELINE_RUNNING", `${pipeline} is running. Wait for its run to end, or cancel it.`, {
      kind: "conflict",
    });
  },
  audit: ({ pipeline, checkpoint }) => ({
    subject: pipeline,
    details: { cursor: checkpoint?.cursor, reset: checkpoint === null },
  }),
});
