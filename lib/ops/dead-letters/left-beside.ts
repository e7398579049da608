import type { Trial } from "../../engine/store/try-fix.ts";
import { contentHash } from "../../record/payload.ts";
import { hasHashAfter, isLatestOfAny } from "../../store/records/conditions.ts";
import { Content } from "../../store/records/content.ts";
import { currentAsOf, selectVersions } from "../../store/records/read-log.ts";

/** What a fix leaves in place because it has another id than its dead letter. */
export interface LeftBeside {
  /** The dead letter's own id. */
  originalId: string | null;
  /** The stored record that has that id or the original's content. Null if none was found. */
  storedId: string | null;
  /** The next whole read would mark that record deleted. */
  deletesOld: boolean;
}

/** How far back a record with the same text is sought, since that takes a scan. */
const SOUGHT_VERSIONS = 50_000;

async function findStored({ sql, pipeline, letter }: Trial, fixedId: string): Promise<string | null> {
  const { payload, recordId } = letter;
  const hashId = contentHash(payload);
  const { hash } = new Content({ status: "accepted", recordId: hashId, payload, position: undefined, warnings: [] });
  for (const condition of [
    isLatestOfAny(sql, pipeline.id, [recordId ?? hashId]),
    hasHashAfter(sql, hash, pipeline.headSeq - SOUGHT_VERSIONS),
  ]) {
    const where = sql`${currentAsOf(sql, pipeline.headSeq)} and ${condition}`;
    const found = await selectVersions(sql, pipeline.id, { where, order: "newest", limit: 2 });
    const other = found.find((version) => version.recordId !== fixedId);
    if (other) return other.recordId;
  }
  return null;
}

/** Undefined when the fix keeps the dead letter's id and nothing else holds the original, or nothing is stored. */
export async function leftBeside(trial: Trial, fixedId: string): Promise<LeftBeside | undefined> {
  const { pipeline, letter, spec } = trial;
  if (pipeline.recordCount === 0) return undefined;
  const storedId = await findStored(trial, fixedId);
  if (storedId === null && letter.recordId !== null) return undefined;
  return { originalId: letter.recordId, storedId, deletesOld: spec.detect_deletes };
}
