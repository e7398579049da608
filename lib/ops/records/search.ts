import { z } from "zod";
import { selectHistory } from "../../store/records/history.ts";
import type { Version } from "../../store/records/read-log.ts";
import { scanBackwards } from "../../store/records/search.ts";
import { pipelineName } from "../inputs.ts";
import { type Page, pageFields } from "../page.ts";
import { requirePipeline } from "../pipelines/require.ts";
import { type CompanyScope, companyVerb } from "../verb.ts";
import { type CompiledFilter, compileFilter, recordFilterFields } from "./filter.ts";

export interface Found extends Page<Version> {
  /** Time ran out before the page was full. `next` goes on from where the search stopped. */
  isStillLooking: boolean;
  /** How much of the log has been searched, from 0 to 1. */
  searched: number;
}

/** Large payloads end a page early. */
const MOST_PAGE_CHARACTERS = 8 * 1024 * 1024;
const STEP_ROWS = 500;

function sizeOf({ payload }: Version): number {
  return payload?.kind === "Binary" ? payload.bytes.length : (payload?.text.length ?? 0);
}

async function scan(
  { sql }: CompanyScope,
  pipelineId: number,
  filter: CompiledFilter,
  { cursor, limit, waitMs, stepRows }: { cursor?: number; limit: number; waitMs: number; stepRows: number },
): Promise<Found> {
  const deadline = performance.now() + waitMs;
  const { after, upTo } = filter;
  const items: Version[] = [];
  const stopAt = (next: number, isStillLooking: boolean): Found => ({
    items,
    next,
    isStillLooking,
    searched: (upTo + 1 - next) / (upTo - after),
  });
  let size = 0;
  const rest = { ...filter, upTo: Math.min(upTo, (cursor ?? Number.POSITIVE_INFINITY) - 1) };
  for await (const { hits, reached } of scanBackwards(sql, pipelineId, rest, stepRows)) {
    for (const version of hits.filter(filter.matches)) {
      if (items.length === limit || size > MOST_PAGE_CHARACTERS) return stopAt(version.seq + 1, false);
      items.push(version);
      size += sizeOf(version);
    }
    if (performance.now() > deadline && reached > after + 1) return stopAt(reached, items.length < limit);
  }
  return { items, next: null, isStillLooking: false, searched: 1 };
}

export const searchRecords = companyVerb({
  name: "record.search",
  summary: "Search and filter a pipeline's records, the most recently written first. It answers in bounded time.",
  needs: "viewer",
  input: z.strictObject({
    pipeline: pipelineName,
    ...recordFilterFields,
    ...pageFields,
    wait_ms: z.int().min(0).max(10_000).default(1000).describe("How long to look before giving what has been found."),
  }),
  async run(scope, { pipeline: name, cursor, limit, wait_ms: waitMs, ...wanted }) {
    const pipeline = await requirePipeline(scope, name);
    const filter = await compileFilter(scope, pipeline, wanted);
    const { q, field } = wanted;
    // The record whose id is exactly `q` is offered at once, whatever the other filters say.
    const [exact = null] =
      q && cursor === undefined ? await selectHistory(scope.sql, pipeline.id, q, { limit: 1 }) : [];
    const stepRows = q || field ? STEP_ROWS : limit + 1;
    return { ...(await scan(scope, pipeline.id, filter, { cursor, limit, waitMs, stepRows })), exact };
  },
});
