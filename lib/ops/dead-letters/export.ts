import { z } from "zod";
import type { Sql } from "../../../db/connect.ts";
import { EnvelopeWriter } from "../../record/envelope.ts";
import { payloadData } from "../../record/payload.ts";
import { readDeadLetters } from "../../store/dead-letters/select.ts";
import type { DeadLetterSelection } from "../../store/dead-letters/selection.ts";
import type { Pipeline } from "../../store/pipelines/select.ts";
import { download, downloadFields } from "../download.ts";
import { pipelineName } from "../inputs.ts";
import { pipelinesOrOne, unlessDeleted } from "../pipelines/require.ts";
import { companyVerb } from "../verb.ts";
import { selectionFields, statusField } from "./selection.ts";

async function* rowsOf(
  sql: Sql,
  pipelines: readonly Pipeline[],
  selection: DeadLetterSelection,
  asPayloads: boolean,
): AsyncGenerator<string[]> {
  for (const { id, name, driverKind, document } of pipelines) {
    const lineage = { driverKind, recordIdPolicy: String(document.record_id_policy ?? "hash_fallback") };
    for await (const page of unlessDeleted(sql, { id, name }, readDeadLetters(sql, id, selection))) {
      yield page.map((letter) =>
        asPayloads
          ? payloadData(letter.payload)
          : new EnvelopeWriter(letter.origin).deadLetter(letter, lineage, letter.lastSeenAt.getTime()),
      );
    }
  }
}

export const exportDeadLetters = companyVerb({
  name: "dead_letter.export",
  summary: "Export dead letters. As JSONL envelopes, `rootline run --replay-dlq` can read them.",
  needs: "viewer",
  input: z.strictObject({
    pipeline: pipelineName.optional().describe("Left out, it exports those of all pipelines."),
    status: statusField,
    ...selectionFields,
    ...downloadFields,
  }),
  async run(scope, { pipeline, format, shape, ...selection }) {
    const rows = rowsOf(scope.sql, await pipelinesOrOne(scope, pipeline), selection, shape === "payloads");
    return download(`${pipeline ?? scope.company.slug}.dlq`, format, rows);
  },
});
