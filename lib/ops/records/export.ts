import { z } from "zod";
import { payloadData } from "../../record/payload.ts";
import { envelopeOf } from "../../store/records/envelopes.ts";
import { readLog, type Version } from "../../store/records/read-log.ts";
import { download, downloadFields } from "../download.ts";
import { pipelineName } from "../inputs.ts";
import { requirePipeline, unlessDeleted } from "../pipelines/require.ts";
import { companyVerb } from "../verb.ts";
import { type CompiledFilter, compileFilter, recordFilterFields } from "./filter.ts";

async function* rowsOf(
  pages: AsyncIterable<Version[]>,
  { matches }: CompiledFilter,
  asEnvelopes: boolean,
): AsyncGenerator<string[]> {
  for await (const page of pages) {
    yield page.flatMap((version) => {
      if (!version.payload || !matches(version)) return [];
      return asEnvelopes ? envelopeOf(version, version.payload) : payloadData(version.payload);
    });
  }
}

export const exportRecords = companyVerb({
  name: "record.export",
  summary: "Export a pipeline's current records, or those that a filter picks, as they stand when the export starts.",
  needs: "viewer",
  input: z.strictObject({ pipeline: pipelineName, ...recordFilterFields, ...downloadFields }),
  async run(scope, { pipeline, format, shape, ...wanted }) {
    const { sql } = scope;
    const found = await requirePipeline(scope, pipeline);
    const filter = await compileFilter(scope, found, wanted);
    const pages = readLog(sql, found.id, filter.after, sql`v.seq <= ${filter.upTo} and ${filter.where}`);
    const asEnvelopes = shape ? shape === "envelopes" : format === "jsonl" || format === "json";
    return download(found.name, format, rowsOf(unlessDeleted(sql, found, pages), filter, asEnvelopes));
  },
});
