import type { Contract } from "../../record/contract.ts";
import { isUnreadable, replayItem } from "../../record/item.ts";
import type { Outcome, Rejected } from "../../record/outcome.ts";
import {
  deadLetterHash,
  type KnownLetter,
  lookUpLetters,
  type Rejection,
  saveRejections,
} from "../../store/dead-letters/reject.ts";
import type { DeadLetterStatus } from "../../store/dead-letters/selection.ts";
import { type Content, contentOf } from "../../store/records/plan.ts";
import { type Decision, type OpenBatch, startingCounts } from "./decision.ts";

/** A rejected item, with what the store remembers of its payload. */
interface Reject {
  hash: string;
  outcome: Rejected;
  status: DeadLetterStatus;
  wasOpen: boolean;
  /** A person's earlier fix, which stands in for it. */
  fixed?: Content;
}

/** A person's decision outlasts the source sending the same payload again. */
function statusWhenSeenAgain(letter: KnownLetter | undefined): DeadLetterStatus {
  return letter?.status === "discarded" || letter?.neverLeft ? letter.status : "open";
}

async function recallRejects(
  { sql, batch, outcomes }: OpenBatch,
  pipelineId: number,
  contract: Contract,
): Promise<Map<Outcome, Reject>> {
  const hashes = new Map<Rejected, string>();
  for (const [index, outcome] of outcomes.entries()) {
    if (outcome.status === "rejected")
      hashes.set(outcome, deadLetterHash(outcome, batch.items[index]?.recordId !== undefined));
  }
  const known = await lookUpLetters(sql, pipelineId, [...new Set(hashes.values())]);
  const rejects = new Map<Outcome, Reject>();
  for (const [outcome, hash] of hashes) {
    const letter = known.get(hash);
    const reject: Reject = { hash, outcome, status: statusWhenSeenAgain(letter), wasOpen: letter?.status === "open" };
    rejects.set(outcome, reject);
    if (letter?.status !== "resolved" || !letter.fix) continue;
    const [again] = await contract.check([replayItem(letter.fix, outcome.errors, outcome.position)], batch.metadata);
    if (again?.status !== "accepted") continue;
    rejects.set(outcome, {
      ...reject,
      outcome: { ...outcome, recordId: again.recordId },
      status: "resolved",
      fixed: contentOf(again, letter.id),
    });
  }
  return rejects;
}

/** Decides a batch that came from the source. */
export async function decideRead(open: OpenBatch, pipelineId: number, contract: Contract): Promise<Decision> {
  const { sql, batch, outcomes } = open;
  const rejects = await recallRejects(open, pipelineId, contract);
  const contents = outcomes.map((outcome) =>
    outcome.status === "accepted" ? contentOf(outcome) : rejects.get(outcome)?.fixed,
  );
  const plan = await open.plan(contents.filter((content) => content !== undefined));
  const counts = startingCounts(batch);
  const rejections = new Map<string, Rejection>();
  let opened = 0;
  let unreadable = 0;

  for (const [index, outcome] of outcomes.entries()) {
    const content = contents[index];
    if (content) counts[plan.put(content)]++;
    else counts[outcome.status === "filtered" ? "filtered" : "rejected"]++;

    const reject = outcome.status === "rejected" ? rejects.get(outcome) : undefined;
    if (!reject) continue;
    const { hash, status, wasOpen } = reject;
    const times = (rejections.get(hash)?.times ?? 0) + 1;
    if (times === 1 && status === "open" && !wasOpen) opened++;
    if (status === "open" && isUnreadable(reject.outcome.errors)) unreadable++;
    rejections.set(hash, { hash, outcome: reject.outcome, status, times, headSeq: plan.headSeq });
  }
  for (const id of batch.deletedIds ?? []) if (plan.delete(id)) counts.deleted++;

  const ids = await saveRejections(sql, pipelineId, open.id, [...rejections.values()]);
  const rejectedIds = [...ids].filter(([hash]) => rejections.get(hash)?.status !== "resolved").map(([, id]) => id);
  return { plan, counts, tallies: { ...batch.tallies, ...(unreadable > 0 && { unreadable }) }, rejectedIds, opened };
}
