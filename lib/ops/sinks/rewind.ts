import { z } from "zod";
import { parseDuration } from "../../interface/fields.ts";
import { sinkName } from "../../sinks/sink.ts";
import { rewindCursors } from "../../store/sinks/save.ts";
import { pipelineName } from "../inputs.ts";
import { requirePipeline } from "../pipelines/require.ts";
import { companyVerb } from "../verb.ts";
import { requireSink, type Sink } from "./list.ts";

const instant = z.iso.datetime({ offset: true });

/** Undefined for text that is neither a duration nor a time with its zone. */
function momentOf(text: string): string | undefined {
  const agoMs = parseDuration(text);
  if (agoMs === undefined && !instant.safeParse(text).success) return undefined;
  return new Date(Math.max(0, agoMs === undefined ? Date.parse(text) : Date.now() - agoMs)).toISOString();
}

export const rewindSink = companyVerb({
  name: "sink.rewind",
  summary: "Send a sink's records again.",
  needs: "operator",
  input: z.strictObject({
    sink: sinkName,
    pipeline: pipelineName.optional().describe("Only this pipeline's. The default is all."),
    since: z
      .string()
      .refine(momentOf, "Write a duration such as 2h, or a time with its zone such as 2026-03-01T08:00:00Z.")
      .optional()
      .describe("Only those stored since this time, or in this long a time before now. The default is all."),
  }),
  async run(scope, { sink, pipeline, since }): Promise<Sink> {
    const { id } = await requireSink(scope, sink);
    const pipelineId = pipeline === undefined ? undefined : (await requirePipeline(scope, pipeline)).id;
    await rewindCursors(scope.sql, id, pipelineId, since && momentOf(since));
    return requireSink(scope, sink);
  },
  audit: ({ sink, ...details }) => ({ subject: sink, details }),
});
