import { z } from "zod";
import { countLiveRunners } from "../../store/installation/runners.ts";
import { installationVerb } from "../verb.ts";

export const countRunners = installationVerb({
  name: "runner.count",
  summary: "Count the runners that are alive.",
  needs: "anyone signed in",
  input: z.strictObject({}),
  run: async ({ sql }) => ({ live: await countLiveRunners(sql) }),
});
