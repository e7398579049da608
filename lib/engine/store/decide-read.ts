import type { Contract } from "../../record/contract.ts";
import type { Counts } from "../../record/counts.ts";
import { isUnreadable } from "../../record/item.ts";
import type { Batch } from "../../sources/source.ts";
import { type Rejection, saveRejections } from "../../store/dead-letters/reject.ts";
import { Content } from "../../store/records/content.ts";
import { LogPlan } from "../../store/records/plan.ts";
import { type Decider, type Decision, type OpenBatch, type Planned, startingCounts } from "./decision.ts";
import { type Reject, recallRejects, rejectsOf } from "./rejects.ts";

/** What is kept of a batch until it commits. Its items and outcomes are not, so that they are soon garbage. */
interface Read extends Pick<Batch, "metadata" | "tallies" | "deletedIds"> {
  /** One place for each item, which is empty unless the item was accepted. */
  accepted: (Content | undefined)[];
  rejects: Reject[];
  counts: Counts;
}

async function decide(read: Read, open: OpenBatch, contract: Contract): Promise<Decision> {
  const { metadata, deletedIds = [] } = read;
  const { sql, log } = open;
  const rejects = await recallRejects(read.rejects, { sql, pipelineId: log.pipelineId, contract, metadata });
  const places = [...read.accepted];
  for (const { index, fixed } of rejects.values())
    if (fixed) places[index] = new Content(fixed.record, fixed.deadLetterId);
  const contents = places.filter((content) => content !== undefined);
  const deleting = deletedIds.length > 0 ? await LogPlan.load(sql, log, contents, deletedIds) : undefined;
  const { plan, fingerprint }: Planned = deleting ? { plan: deleting } : await open.planToPut(contents);
  const counts = { ...read.counts };
  const rejections = new Map<string, Rejection>();
  let opened = 0;
  let unreadable = 0;

  places.forEach((content, index) => {
    const reject = rejects.get(index);
    if (content) counts[plan.put(content)]++;
    else counts[reject ? "rejected" : "filtered"]++;

    if (!reject) return;
    const { hash, outcome, status, wasOpen } = reject;
    const times = (rejections.get(hash)?.times ?? 0) + 1;
    if (times === 1 && status === "open" && !wasOpen) opened++;
    if (status === "open" && isUnreadable(outcome.errors)) unreadable++;
    rejections.set(hash, { hash, outcome, status, times, headSeq: plan.headSeq });
  });
  for (const id of deletedIds) if (deleting?.delete(id)) counts.deleted++;

  const ids = await saveRejections(sql, log.pipelineId, open.id, [...rejections.values()]);
  const rejectedIds = [...ids].filter(([hash]) => rejections.get(hash)?.status !== "resolved").map(([, id]) => id);
  const tallies = { ...read.tallies, ...(unreadable > 0 && { unreadable }) };
  return { plan, fingerprint, counts, tallies, rejectedIds, opened };
}

/** Decides the batches that come from the source. */
export function readDecider(contract: Contract): Decider {
  return (batch, outcomes, cells) => {
    const read: Read = {
      metadata: batch.metadata,
      tallies: batch.tallies,
      deletedIds: batch.deletedIds,
      accepted: outcomes.map((outcome) =>
        outcome.status === "accepted" ? new Content(outcome, undefined, cells) : undefined,
      ),
      rejects: rejectsOf(batch.items, outcomes),
      counts: startingCounts(batch),
    };
    return (open) => decide(read, open, contract);
  };
}
