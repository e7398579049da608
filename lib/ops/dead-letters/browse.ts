import { z } from "zod";
import { MOST_GROUPED, selectGroups, selectSummaries } from "../../store/dead-letters/browse.ts";
import { pipelineName } from "../inputs.ts";
import { loadPage, pageFields } from "../page.ts";
import { pipelinesOrOne } from "../pipelines/require.ts";
import { companyVerb } from "../verb.ts";
import { selectionFields, statusField } from "./selection.ts";

const filterFields = { pipeline: pipelineName.optional(), status: statusField, ...selectionFields };

export const groupDeadLetters = companyVerb({
  name: "dead_letter.groups",
  summary: "Count a company's dead letters by pipeline, reason and path, the largest group first.",
  needs: "viewer",
  input: z.strictObject(filterFields),
  async run(scope, { pipeline, ...selection }) {
    const byPipeline = await Promise.all(
      (await pipelinesOrOne(scope, pipeline)).map(async ({ id, name }) =>
        (await selectGroups(scope.sql, id, selection)).map(({ code, path, count }) => ({
          pipeline: name,
          code,
          path,
          count,
        })),
      ),
    );
    return {
      groups: byPipeline.flat().sort((left, right) => right.count - left.count),
      /** A pipeline has more than were counted. */
      isPartial: byPipeline.some((groups) => groups.reduce((sum, { count }) => sum + count, 0) >= MOST_GROUPED),
    };
  },
});

export const browseDeadLetters = companyVerb({
  name: "dead_letter.browse",
  summary: "List dead letters across a company's pipelines, oldest first, each with only the start of its payload.",
  needs: "viewer",
  input: z.strictObject({ ...filterFields, ...pageFields }),
  async run(scope, { pipeline, cursor, limit, ...selection }) {
    const names = new Map((await pipelinesOrOne(scope, pipeline)).map(({ id, name }) => [id, name]));
    const { items, next } = await loadPage(
      { cursor, limit },
      (after, most) => selectSummaries(scope.sql, [...names.keys()], selection, { after, limit: most }),
      (letter) => letter.id,
    );
    return {
      items: items.map(({ pipelineId, ...letter }) => ({ ...letter, pipeline: names.get(pipelineId) ?? "" })),
      next,
    };
  },
});
