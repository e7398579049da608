import { z } from "zod";
import { sourceTooSlow } from "../../engine/first-rows.ts";
import { inspect } from "../../engine/inspect/index.ts";
import { nameFor } from "../../engine/inspect/proposal.ts";
import type { DriverDocument, InspectReport, InterfaceDocument } from "../../engine/inspect/report.ts";
import { FILE_KINDS } from "../../sources/file/driver.ts";
import { pipelineName } from "../inputs.ts";
import { requirePipeline } from "../pipelines/require.ts";
import { companyVerb } from "../verb.ts";
import { openTrial, TRIAL_MS } from "./trial.ts";

export type { FieldReport, InspectReport } from "../../engine/inspect/report.ts";

/** Fewer than the command reads, since this runs in the process that serves the pages. */
const FILE_ROWS = 20_000;

/** Finding an API's records and paging takes some requests before the read begins. */
const MOST_MS = 2 * TRIAL_MS;

export const inspectSource = companyVerb({
  name: "source.inspect",
  summary: "Read the start of a source, describe its fields and propose an interface. It writes nothing.",
  needs: "admin",
  input: z.strictObject({
    document: z
      .looseObject({ driver: z.looseObject({}) })
      .describe("An interface, of which only the driver is needed."),
    pipeline: pipelineName.optional().describe("The pipeline that it is an edit of."),
  }),
  async run(scope, input): Promise<InspectReport> {
    const pipeline = input.pipeline === undefined ? undefined : await requirePipeline(scope, input.pipeline);
    const given = { name: nameFor(input.document.driver as DriverDocument), version: "v1", ...input.document };
    const { document, spec, context } = await openTrial(scope, given, pipeline);
    const options = { maxMs: TRIAL_MS, maxRows: FILE_KINDS.includes(spec.driver.kind) ? FILE_ROWS : undefined };
    const late = new AbortController();
    const timer = setTimeout(() => late.abort(sourceTooSlow(MOST_MS)), MOST_MS);
    try {
      return await inspect(document as InterfaceDocument, { ...context, signal: late.signal }, options);
    } finally {
      clearTimeout(timer);
    }
  },
});
