import { z } from "zod";
import { type Pipeline, selectPipelines } from "../../store/pipelines/select.ts";
import { type Run, selectLatestRuns } from "../../store/runs/select.ts";
import { pipelineName } from "../inputs.ts";
import { companyVerb } from "../verb.ts";
import { requirePipeline } from "./require.ts";

export interface PipelineStatus extends Pipeline {
  /** The last read that ended. */
  lastRun: Run | null;
  /** The run that is going on, or else the one that waits longest. */
  activeRun: Run | null;
}

function withRuns(pipeline: Pipeline, latest: readonly Run[]): PipelineStatus {
  const own = latest.filter((run) => run.pipelineId === pipeline.id);
  const activeRun = own.find((run) => run.status === "running") ?? own.find((run) => run.status === "queued");
  return { ...pipeline, lastRun: own.find((run) => run.finishedAt) ?? null, activeRun: activeRun ?? null };
}

export const listPipelines = companyVerb({
  name: "pipeline.list",
  summary: "List a company's pipelines, with their counts and latest runs.",
  needs: "viewer",
  input: z.strictObject({}),
  async run({ sql, company }) {
    // Runs first: one that shows as ended then never stands beside counts from before its end.
    const latest = await selectLatestRuns(sql, company.id);
    return (await selectPipelines(sql, company.id)).map((pipeline) => withRuns(pipeline, latest));
  },
});

export const getPipeline = companyVerb({
  name: "pipeline.get",
  summary: "Show a pipeline, with its counts and latest runs.",
  needs: "viewer",
  input: z.strictObject({ pipeline: pipelineName }),
  async run(scope, { pipeline }) {
    const latest = await selectLatestRuns(scope.sql, scope.company.id);
    return withRuns(await requirePipeline(scope, pipeline), latest);
  },
});
