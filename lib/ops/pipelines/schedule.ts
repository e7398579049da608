import { z } from "zod";
import type { Sql } from "../../../db/connect.ts";
import { type Schedule, scheduleSchema } from "../../interface/schedule.ts";
import { invalid } from "../../interface/validate.ts";
import { driverOf, parseInterface } from "../../sources/parse-interface.ts";
import { saveSchedule } from "../../store/pipelines/schedule.ts";
import type { Pipeline } from "../../store/pipelines/select.ts";
import { wakeRunners } from "../../store/runs/queue.ts";
import { pipelineName } from "../inputs.ts";
import { companyVerb } from "../verb.ts";
import { requirePipeline } from "./require.ts";

async function canFollow(document: unknown): Promise<boolean> {
  const { driver } = await parseInterface(document);
  return driverOf(driver).canFollow?.(driver) ?? false;
}

export async function applySchedule(
  sql: Sql,
  { id, document, driverKind }: Pick<Pipeline, "id" | "document" | "driverKind">,
  schedule: Schedule | null,
): Promise<void> {
  if (schedule && driverKind === "push") {
    const message = "A push pipeline runs when records are posted to it. Leave the schedule out.";
    throw invalid("The schedule", [{ code: "SCHEDULE_NOT_FOR_PUSH", path: "/schedule", message }]);
  }
  if (schedule?.continuous && !(await canFollow(document))) {
    const message = "Only a live stream can be read continuously. Use an interval instead.";
    throw invalid("The schedule", [
      { code: "SCHEDULE_CONTINUOUS_NEEDS_STREAM", path: "/schedule/continuous", message },
    ]);
  }
  await saveSchedule(sql, id, schedule);
  await wakeRunners(sql);
}

export const schedulePipeline = companyVerb({
  name: "pipeline.schedule",
  summary: "Set or remove a pipeline's schedule.",
  needs: "admin",
  input: z.strictObject({ pipeline: pipelineName, schedule: scheduleSchema.nullable() }),
  async run(scope, { pipeline, schedule }) {
    await applySchedule(scope.sql, await requirePipeline(scope, pipeline), schedule);
    return requirePipeline(scope, pipeline);
  },
  audit: ({ pipeline, schedule }) => ({ subject: pipeline, details: { schedule } }),
});
