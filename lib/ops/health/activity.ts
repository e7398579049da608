import { z } from "zod";
import { selectActivity } from "../../store/pipelines/activity.ts";
import { pipelineName } from "../inputs.ts";
import { pipelinesOrOne } from "../pipelines/require.ts";
import { companyVerb } from "../verb.ts";

const RANGES = { "24h": { count: 24, hours: 1 }, "7d": { count: 28, hours: 6 }, "30d": { count: 30, hours: 24 } };

export const getActivity = companyVerb({
  name: "activity.get",
  summary: "Count the records stored and rejected over time, for a company or one pipeline.",
  needs: "viewer",
  input: z.strictObject({
    pipeline: pipelineName.optional(),
    range: z.enum(["24h", "7d", "30d"]).default("24h").describe("How far back to go."),
  }),
  async run(scope, { pipeline, range }) {
    const ids = (await pipelinesOrOne(scope, pipeline)).map(({ id }) => id);
    return { periodHours: RANGES[range].hours, periods: await selectActivity(scope.sql, ids, RANGES[range]) };
  },
});
