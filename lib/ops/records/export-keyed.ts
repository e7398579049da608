import { z } from "zod";
import type { Sql } from "../../../db/connect.ts";
import { payloadData } from "../../record/payload.ts";
import type { Pipeline } from "../../store/pipelines/select.ts";
import { currentAsOf, readLog } from "../../store/records/read-log.ts";
import type { Download } from "../download.ts";
import { pipelineName } from "../inputs.ts";
import { requirePipeline, unlessDeleted } from "../pipelines/require.ts";
import { companyVerb } from "../verb.ts";

async function* keyedJson(sql: Sql, pipelines: readonly Pipeline[]): AsyncGenerator<Uint8Array> {
  for (const [index, { id, name, headSeq }] of pipelines.entries()) {
    yield Buffer.from(`${index === 0 ? "{" : ","}\n${JSON.stringify(name)}:{`);
    let separator = "";
    for await (const page of unlessDeleted(sql, { id, name }, readLog(sql, id, 0, currentAsOf(sql, headSeq)))) {
      const members = page.flatMap(({ recordId, payload }) =>
        payload ? `\n${JSON.stringify(recordId)}:${payloadData(payload)}` : [],
      );
      yield Buffer.from(separator + members.join(","));
      separator = ",";
    }
    yield Buffer.from("\n}");
  }
  yield Buffer.from("\n}\n");
}

export const exportKeyed = companyVerb({
  name: "record.export_keyed",
  summary: "Export merges or pipelines as one JSON object of the form {entity: {key: record}}.",
  needs: "viewer",
  input: z.strictObject({ pipelines: z.array(pipelineName).min(1).max(100) }),
  async run(scope, input): Promise<Download> {
    const pipelines = await Promise.all([...new Set(input.pipelines)].map((name) => requirePipeline(scope, name)));
    const filename = `${pipelines.length === 1 ? input.pipelines[0] : scope.company.slug}.json`;
    return { filename, contentType: "application/json", bytes: keyedJson(scope.sql, pipelines), warnings: [] };
  },
});
