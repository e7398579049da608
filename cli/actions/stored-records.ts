import { isDeepStrictEqual } from "node:util";
import { RootlineError } from "../../lib/base/errors.ts";
import { type Review, reviewInterface } from "../../lib/ops/drafts/review.ts";
import { getPipeline } from "../../lib/ops/pipelines/list.ts";
import type { Session } from "../../lib/ops/session.ts";
import { type Interface, parseInterface } from "../../lib/sources/parse-interface.ts";

interface Edit {
  company: string;
  pipeline: string;
  document: unknown;
}

function describeChange(change: NonNullable<Review["contractChange"]>): string[] {
  const { checked, stored, rejected, filtered, newlyRedacted } = change;
  const among = (count: number): string =>
    `${count.toLocaleString("en")} of ${checked < stored ? "the latest " : ""}${checked.toLocaleString("en")}`;
  return [
    rejected > 0 &&
      `Stored records that break this contract stay as they are: ${among(rejected)}. To make them dead letters, reset the checkpoint if there is one, and run the pipeline.`,
    filtered > 0 &&
      `Stored records that this filter leaves out stay as they are: ${among(filtered)}. With detect_deletes, the next whole read marks them deleted.`,
    newlyRedacted.length > 0 &&
      `Stored records and dead letters keep ${newlyRedacted.join(", ")} unredacted. To be rid of those values, delete the pipeline and add it again.`,
  ].filter((sentence) => sentence !== false);
}

/** Sentences on what an edit would leave in the store. None for a new pipeline, or for an edit that saving will refuse. */
export async function leftInStore(session: Session, edit: Edit, after: Interface): Promise<string[]> {
  try {
    const stored = await getPipeline(session, { company: edit.company, pipeline: edit.pipeline });
    const { contractChange } = await reviewInterface(session, edit);
    if (!contractChange) return [];
    const before = await parseInterface(stored.document);
    if (isDeepStrictEqual(before.record_id_paths, after.record_id_paths)) return describeChange(contractChange);
    return [
      "Stored records keep their old ids, and are stored again under the new ones. With detect_deletes, the next whole read marks the old ones deleted.",
      ...describeChange(contractChange),
    ];
  } catch (error) {
    if (error instanceof RootlineError) return [];
    throw error;
  }
}
