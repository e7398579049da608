import { z } from "zod";
import { payloadData } from "../../record/payload.ts";
import { envelopeOf } from "../../store/records/envelopes.ts";
import { currentAsOf, readLog, type Version } from "../../store/records/read-log.ts";
import { download, downloadFields } from "../download.ts";
import { pipelineName } from "../inputs.ts";
import { requirePipeline } from "../pipelines/require.ts";
import { companyVerb } from "../verb.ts";

async function* rowsOf(pages: AsyncIterable<Version[]>, asEnvelopes: boolean): AsyncGenerator<string[]> {
  for await (const page of pages) {
    yield page.flatMap((version) => {
      if (!version.payload) return [];
      return asEnvelopes ? envelopeOf(version, version.payload) : payloadData(version.payload);
    });
  }
}

export const exportRecords = companyVerb({
  name: "record.export",
  summary: "Export a pipeline's current records, as they stand when the export starts.",
  needs: "viewer",
  input: z.strictObject({ pipeline: pipelineName, ...downloadFields }),
  async run(scope, { pipeline, format, shape }) {
    const { sql } = scope;
    const { id, name, headSeq } = await requirePipeline(scope, pipeline);
    const asEnvelopes = shape ? shape === "envelopes" : format === "jsonl" || format === "json";
    return download(name, format, rowsOf(readLog(sql, id, 0, currentAsOf(sql, headSeq)), asEnvelopes));
  },
});
