import { z } from "zod";
import { nothingToRead } from "../../sources/push/driver.ts";
import { queueRun } from "../../store/runs/queue.ts";
import { pipelineName } from "../inputs.ts";
import { requireRun } from "../runs/get.ts";
import { actorName } from "../session.ts";
import { companyVerb } from "../verb.ts";
import { requirePipeline } from "./require.ts";

export const runPipeline = companyVerb({
  name: "pipeline.run",
  summary: "Queue a run. If one is waiting already, that one is returned.",
  needs: "operator",
  input: z.strictObject({ pipeline: pipelineName }),
  async run(scope, { pipeline }) {
    const { id: pipelineId, driverKind } = await requirePipeline(scope, pipeline);
    if (driverKind === "push") throw nothingToRead();
    const { id } = await queueRun(scope.sql, {
      pipelineId,
      startedBy: actorName(scope.actor),
      attached: scope.executesRuns,
    });
    return requireRun(scope, id);
  },
  audit: ({ pipeline }, run) => ({ subject: pipeline, details: { run: run.id } }),
});
