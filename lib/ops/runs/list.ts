import { z } from "zod";
import { RUN_STATUSES, selectRuns } from "../../store/runs/select.ts";
import { pipelineName } from "../inputs.ts";
import { loadPage, pageFields } from "../page.ts";
import { requirePipeline } from "../pipelines/require.ts";
import { companyVerb } from "../verb.ts";

export const listRuns = companyVerb({
  name: "run.list",
  summary: "List a company's runs, newest first.",
  needs: "viewer",
  input: z.strictObject({ pipeline: pipelineName.optional(), status: z.enum(RUN_STATUSES).optional(), ...pageFields }),
  async run(scope, { pipeline, status, ...page }) {
    const pipelineId = pipeline === undefined ? undefined : (await requirePipeline(scope, pipeline)).id;
    return loadPage(
      page,
      (before, limit) => selectRuns(scope.sql, scope.company.id, { pipelineId, status, before, limit }),
      (run) => run.id,
    );
  },
});
