import { z } from "zod";
import { RootlineError } from "../../base/errors.ts";
import { firstSeenAt, type Sighting, selectHistory, selectSightings } from "../../store/records/history.ts";
import type { Version } from "../../store/records/read-log.ts";
import { pipelineName } from "../inputs.ts";
import { loadPage, type Page, pageFields } from "../page.ts";
import { requirePipeline } from "../pipelines/require.ts";
import { companyVerb } from "../verb.ts";

export interface StoredRecord {
  latest: Version;
  firstSeenAt: Date;
  /** When a run last read it, changed or not. */
  lastSeenAt: Date;
  /** Newest first. */
  versions: Page<Version>;
  /** The version before the last of that page, to compare it with. */
  earlier: Version | null;
  /** The latest runs that saw the versions of that page. */
  sightings: Sighting[];
}

const MOST_SIGHTINGS = 20;

export const getRecord = companyVerb({
  name: "record.get",
  summary: "Show a record with its versions, when it was first and last seen, and the runs that saw it.",
  needs: "viewer",
  input: z.strictObject({ pipeline: pipelineName, id: z.string().describe("The record's id."), ...pageFields }),
  async run(scope, { pipeline, id, ...page }): Promise<StoredRecord> {
    const { sql } = scope;
    const { id: pipelineId } = await requirePipeline(scope, pipeline);
    const history = (before: number | undefined, limit: number): Promise<Version[]> =>
      selectHistory(sql, pipelineId, id, { before, limit });
    const sightingsOf = (versions: Version[], limit: number): Promise<Sighting[]> =>
      selectSightings(
        sql,
        pipelineId,
        versions.flatMap(({ payload, seq }) => (payload ? seq : [])),
        limit,
      );

    const [latest] = await history(undefined, 1);
    if (!latest) {
      throw new RootlineError("RECORD_NOT_FOUND", `${pipeline} has no record with that id.`, { kind: "not_found" });
    }
    const versions = await loadPage(page, history, (version) => version.seq);
    const [lastSeen] = await sightingsOf(latest.payload ? [latest] : await history(latest.seq, 1), 1);
    return {
      latest,
      firstSeenAt: (await firstSeenAt(sql, pipelineId, id)) ?? latest.committedAt,
      lastSeenAt: lastSeen?.at ?? latest.committedAt,
      versions,
      earlier: (versions.next !== null && (await history(versions.next, 1))[0]) || null,
      sightings: await sightingsOf(versions.items, MOST_SIGHTINGS),
    };
  },
});
