import { z } from "zod";
import { selectDeadLetters } from "../../store/dead-letters/select.ts";
import { pipelineName } from "../inputs.ts";
import { loadPage, pageFields } from "../page.ts";
import { requirePipeline } from "../pipelines/require.ts";
import { companyVerb } from "../verb.ts";
import { selectionFields, statusField } from "./selection.ts";

export const listDeadLetters = companyVerb({
  name: "dead_letter.list",
  summary: "List a pipeline's dead letters, oldest first.",
  needs: "viewer",
  input: z.strictObject({ pipeline: pipelineName, status: statusField, ...selectionFields, ...pageFields }),
  async run(scope, { pipeline, cursor, limit, ...selection }) {
    const { id } = await requirePipeline(scope, pipeline);
    return loadPage(
      { cursor, limit },
      (after, most) => selectDeadLetters(scope.sql, id, selection, { after, limit: most }),
      (letter) => letter.id,
    );
  },
});
