import type { Contract } from "../../record/contract.ts";
import { type Item, isUnreadable, replayItem } from "../../record/item.ts";
import type { Outcome, Rejected } from "../../record/outcome.ts";
import {
  deadLetterHash,
  type KnownLetter,
  lookUpLetters,
  type Rejection,
  saveRejections,
} from "../../store/dead-letters/reject.ts";
import type { DeadLetterStatus } from "../../store/dead-letters/selection.ts";
import { type Content, contentOf } from "../../store/records/content.ts";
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
function statusWhenSeenAgain(letter: KnownLetter): DeadLetterStatus {
  return letter.status === "discarded" || letter.neverLeft ? letter.status : "open";
}

async function recall(
  item: Item,
  reject: Reject,
  letter: KnownLetter,
  check: (fix: Item) => Promise<Outcome[]>,
): Promise<Reject> {
  const recalled = { ...reject, status: statusWhenSeenAgain(letter), wasOpen: letter.status === "open" };
  // A merge applies the fixes of its input records itself, and rejects one only when its fix fails too.
  const isMergeInput = item.recordId !== undefined && item.errors !== undefined;
  if (letter.status !== "resolved" || !letter.fix || isMergeInput) return recalled;
  const { outcome } = reject;
  const [fixed] = await check({ ...replayItem(letter.fix, [], outcome.position), recordId: item.recordId });
  if (fixed?.status !== "accepted") return recalled;
  return {
    ...recalled,
    outcome: { ...outcome, recordId: fixed.recordId },
    status: "resolved",
    fixed: contentOf(fixed, letter.id),
  };
}

/** The batch's rejects, by their index in it. */
export async function recallRejects(
  { sql, batch, outcomes }: Pick<OpenBatch, "sql" | "batch" | "outcomes">,
  pipelineId: number,
  contract: Contract,
): Promise<Map<number, Reject>> {
  const rejects = new Map<number, Reject>();
  for (const [index, outcome] of outcomes.entries()) {
    const item = batch.items[index];
    if (outcome.status !== "rejected" || !item) continue;
    const hash = deadLetterHash(item.recordId === undefined ? { payload: outcome.payload } : item);
    rejects.set(index, { hash, outcome, status: "open", wasOpen: false });
  }
  const known = await lookUpLetters(sql, pipelineId, [...new Set(rejects.values().map(({ hash }) => hash))]);
  for (const [index, reject] of rejects) {
    const [item, letter] = [batch.items[index], known.get(reject.hash)];
    if (item && letter)
      rejects.set(index, await recall(item, reject, letter, (fix) => contract.check([fix], batch.metadata)));
  }
  return rejects;
}

/** Decides a batch that came from the source. */
export async function decideRead(open: OpenBatch, pipelineId: number, contract: Contract): Promise<Decision> {
  const { sql, batch, outcomes } = open;
  const rejects = await recallRejects(open, pipelineId, contract);
  const contents = outcomes.map((outcome, index) =>
    outcome.status === "accepted" ? contentOf(outcome) : rejects.get(index)?.fixed,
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

    const reject = rejects.get(index);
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
