import { z } from "zod";
import { preview } from "../../engine/preview/index.ts";
import type { Preview } from "../../engine/preview/report.ts";
import { invalid } from "../../interface/validate.ts";
import { FILE_KINDS } from "../../sources/file/driver.ts";
import { loadCheckpoint } from "../../store/pipelines/checkpoint.ts";
import { authorise } from "../access/authorise.ts";
import { pipelineName } from "../inputs.ts";
import { requirePipeline } from "../pipelines/require.ts";
import { companyVerb } from "../verb.ts";
import { openTrial, TRIAL_MS } from "./trial.ts";

export type { Example, Fate, IdChangeReport, LetterReport, Preview } from "../../engine/preview/report.ts";

const MOST_ROWS = 10_000;
const MOST_BYTES = 16 * 1024 * 1024;

/** Other sources than files are somebody's live system, so they are read more sparingly. */
const LIVE_ROWS = 1000;

export const previewPipeline = companyVerb({
  name: "pipeline.preview",
  summary: "Show on a sample what a run would store and reject, and why. It writes nothing and moves no checkpoint.",
  needs: "operator",
  input: z.strictObject({
    pipeline: pipelineName.optional().describe("The pipeline. Leave it out for one that does not exist yet."),
    document: z.unknown().optional().describe("An interface to try in place of the pipeline's own. It takes an admin."),
    from_top: z.boolean().default(false).describe("Read from the top, and not from the checkpoint."),
    max_rows: z
      .int()
      .min(1)
      .max(MOST_ROWS)
      .optional()
      .describe("How many records to read. The default is 10,000 of a file and 1,000 of another source."),
  }),
  check({ actor, company }, { document }) {
    if (document !== undefined) authorise(actor, "admin", company.slug);
  },
  async run(scope, input): Promise<Preview> {
    const { sql, company } = scope;
    const pipeline = input.pipeline === undefined ? undefined : await requirePipeline(scope, input.pipeline);
    const given = input.document ?? pipeline?.document;
    if (given === undefined) {
      const message = "It is missing. Name a pipeline, or give a document.";
      throw invalid("The request", [{ code: "INVALID_VALUE", path: "/pipeline", message }]);
    }
    const { spec, context } = await openTrial(scope, given, pipeline);
    // A look at a stream takes its earliest messages, wherever the pipeline stands.
    const resumes = pipeline && !input.from_top && spec.driver.kind !== "stream";
    const checkpoint = resumes ? await loadCheckpoint(sql, pipeline.id) : null;
    const maxRows = input.max_rows ?? (FILE_KINDS.includes(spec.driver.kind) ? MOST_ROWS : LIVE_ROWS);
    const limits = { maxRows, maxBytes: MOST_BYTES, maxMs: TRIAL_MS };
    return preview({ sql, companyId: company.id, spec, pipeline, context: { ...context, checkpoint }, limits });
  },
});
