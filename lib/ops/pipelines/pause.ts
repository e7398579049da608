import { z } from "zod";
import { setPaused } from "../../store/pipelines/save.ts";
import type { Pipeline } from "../../store/pipelines/select.ts";
import { pipelineName } from "../inputs.ts";
import { companyVerb, type Verb } from "../verb.ts";
import { requirePipeline } from "./require.ts";

function pauseVerb(
  name: string,
  summary: string,
  paused: boolean,
): Verb<{ company: string; pipeline: string }, Pipeline> {
  return companyVerb({
    name,
    summary,
    needs: "operator",
    input: z.strictObject({ pipeline: pipelineName }),
    async run(scope, { pipeline }) {
      await setPaused(scope.sql, (await requirePipeline(scope, pipeline)).id, paused);
      return requirePipeline(scope, pipeline);
    },
    audit: ({ pipeline }) => ({ subject: pipeline }),
  });
}

export const pausePipeline = pauseVerb(
  "pipeline.pause",
  "Stop a pipeline from running by itself. It can still be run on demand.",
  true,
);
export const resumePipeline = pauseVerb("pipeline.resume", "Let a paused pipeline run by itself again.", false);
