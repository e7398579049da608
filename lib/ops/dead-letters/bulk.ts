import { z } from "zod";
import { measureSelection } from "../../store/dead-letters/selection.ts";
import { queueRun } from "../../store/runs/queue.ts";
import { pipelineName } from "../inputs.ts";
import { pipelinesOrOne } from "../pipelines/require.ts";
import { actorName } from "../session.ts";
import { companyVerb } from "../verb.ts";
import { selectionFields } from "./selection.ts";

export const bulkDeadLetters = companyVerb({
  name: "dead_letter.bulk",
  summary:
    "Replay or discard open dead letters, or reopen discarded ones, with one run for each pipeline that has any.",
  needs: "operator",
  input: z.strictObject({
    action: z.enum(["replay", "discard", "reopen"]).describe("What to do with each."),
    pipeline: pipelineName.optional().describe("Left out, it acts on all pipelines."),
    ...selectionFields,
  }),
  async run(scope, { action, pipeline, ...chosen }) {
    const { sql, actor, executesRuns: attached } = scope;
    const status = action === "reopen" ? "discarded" : "open";
    const runs: number[] = [];
    let total = 0;
    for (const { id: pipelineId } of await pipelinesOrOne(scope, pipeline)) {
      const { count, lastId } = await measureSelection(sql, pipelineId, { ...chosen, status });
      if (count === 0) continue;
      const selection = { ...chosen, status, upTo: lastId, total: count } as const;
      runs.push(
        (await queueRun(sql, { pipelineId, kind: action, startedBy: actorName(actor), selection, attached })).id,
      );
      total += count;
    }
    return { runs, total };
  },
  audit: ({ action, pipeline = "all pipelines" }, { runs, total }) => ({
    subject: pipeline,
    details: { action, runs, dead_letters: total },
  }),
});
