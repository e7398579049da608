import { z } from "zod";
import { RootlineError } from "../../base/errors.ts";
import { setPaused } from "../../store/pipelines/save.ts";
import { requestCancel } from "../../store/runs/cancel.ts";
import { rowId } from "../inputs.ts";
import { requirePipeline } from "../pipelines/require.ts";
import { companyVerb } from "../verb.ts";
import { requireRun } from "./get.ts";

export const cancelRun = companyVerb({
  name: "run.cancel",
  summary: "Cancel a run. What it has committed stays. A continuous pipeline is paused, or it would start again.",
  needs: "operator",
  input: z.strictObject({ run: rowId }),
  async run(scope, { run: id }) {
    const run = await requireRun(scope, id);
    const pipeline = await requirePipeline(scope, run.pipeline);
    if (run.kind === "read" && pipeline.schedule?.continuous) await setPaused(scope.sql, pipeline.id, true);
    if (!(await requestCancel(scope.sql, id)))
      throw new RootlineError("RUN_ENDED", `Run ${id} has ended already.`, { kind: "conflict" });
    return requireRun(scope, id);
  },
  audit: (_input, run) => ({ subject: run.pipeline, details: { run: run.id } }),
});
