import { z } from "zod";
import { currentAsOf, selectVersions } from "../../store/records/read-log.ts";
import { pipelineName } from "../inputs.ts";
import { loadPage, pageFields } from "../page.ts";
import { requirePipeline } from "../pipelines/require.ts";
import { companyVerb } from "../verb.ts";

export const listRecords = companyVerb({
  name: "record.list",
  summary: "List a pipeline's current records, the most recently written first.",
  needs: "viewer",
  input: z.strictObject({ pipeline: pipelineName, ...pageFields }),
  async run(scope, { pipeline, ...page }) {
    const { sql } = scope;
    const { id, headSeq } = await requirePipeline(scope, pipeline);
    return loadPage(
      page,
      (before, limit) =>
        selectVersions(sql, id, {
          where: sql`${currentAsOf(sql, headSeq)} and v.seq < ${before ?? headSeq + 1}`,
          order: "newest",
          limit,
        }),
      (version) => version.seq,
    );
  },
});
