import { z } from "zod";
import { measureSelection } from "../../store/dead-letters/selection.ts";
import { queueRun } from "../../store/runs/queue.ts";
import { pipelineName } from "../inputs.ts";
import { requirePipeline } from "../pipelines/require.ts";
import { requireRun } from "../runs/get.ts";
import { actorName } from "../session.ts";
import { companyVerb } from "../verb.ts";
import { selectionFields } from "./selection.ts";

export const replayDeadLetters = companyVerb({
  name: "dead_letter.replay",
  summary: "Queue a run that takes open dead letters through the current contract.",
  needs: "operator",
  input: z.strictObject({ pipeline: pipelineName, ...selectionFields }),
  async run(scope, { pipeline, ...chosen }) {
    const { sql, actor, executesRuns } = scope;
    const { id: pipelineId } = await requirePipeline(scope, pipeline);
    const { count, lastId } = await measureSelection(sql, pipelineId, { ...chosen, status: "open" });
    const selection = { ...chosen, upTo: lastId, total: count };
    const { id } = await queueRun(sql, { pipelineId, startedBy: actorName(actor), selection, attached: executesRuns });
    return requireRun(scope, id);
  },
  audit: ({ pipeline }, run) => ({ subject: pipeline, details: { run: run.id, dead_letters: run.selection?.total } }),
});
