import { z } from "zod";
import { EnvelopeWriter, type Lineage } from "../../record/envelope.ts";
import { payloadData } from "../../record/payload.ts";
import { type DeadLetter, readDeadLetters } from "../../store/dead-letters/select.ts";
import { download, downloadFields } from "../download.ts";
import { pipelineName } from "../inputs.ts";
import { requirePipeline } from "../pipelines/require.ts";
import { companyVerb } from "../verb.ts";
import { selectionFields, statusField } from "./selection.ts";

async function* rowsOf(
  pages: AsyncIterable<DeadLetter[]>,
  lineage: Lineage,
  asPayloads: boolean,
): AsyncGenerator<string[]> {
  for await (const page of pages) {
    yield page.map((letter) =>
      asPayloads
        ? payloadData(letter.payload)
        : new EnvelopeWriter(letter.origin).deadLetter(letter, lineage, letter.lastSeenAt.getTime()),
    );
  }
}

export const exportDeadLetters = companyVerb({
  name: "dead_letter.export",
  summary: "Export a pipeline's dead letters. As JSONL envelopes, `rootline run --replay-dlq` can read them.",
  needs: "viewer",
  input: z.strictObject({ pipeline: pipelineName, status: statusField, ...selectionFields, ...downloadFields }),
  async run(scope, { pipeline, format, shape, ...selection }) {
    const { id, name, driverKind, document } = await requirePipeline(scope, pipeline);
    const lineage = { driverKind, recordIdPolicy: String(document.record_id_policy ?? "hash_fallback") };
    return download(
      `${name}.dlq`,
      format,
      rowsOf(readDeadLetters(scope.sql, id, selection), lineage, shape === "payloads"),
    );
  },
});
