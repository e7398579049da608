import { z } from "zod";
import { selectPipelines } from "../../store/pipelines/select.ts";
import { queueRun } from "../../store/runs/queue.ts";
import { actorName } from "../session.ts";
import { companyVerb } from "../verb.ts";

export const runAllPipelines = companyVerb({
  name: "pipeline.run_all",
  summary: "Queue a run of every pipeline that is not paused, continuous or pushed to.",
  needs: "operator",
  input: z.strictObject({}),
  async run({ sql, company, actor }) {
    const runs: number[] = [];
    for (const { id, paused, schedule, driverKind } of await selectPipelines(sql, company.id)) {
      if (paused || schedule?.continuous || driverKind === "push") continue;
      runs.push((await queueRun(sql, { pipelineId: id, startedBy: actorName(actor) })).id);
    }
    return { runs };
  },
  audit: (_input, details) => ({ subject: "all pipelines", details }),
});
