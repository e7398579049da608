import type { Sql } from "../../../db/connect.ts";
import type { Contract } from "../../record/contract.ts";
import { type Item, type Metadata, replayItem } from "../../record/item.ts";
import type { Accepted, Outcome, Rejected } from "../../record/outcome.ts";
import { deadLetterHash, type KnownLetter, lookUpLetters } from "../../store/dead-letters/reject.ts";
import type { DeadLetterStatus } from "../../store/dead-letters/selection.ts";

/** A rejected item, with what the store remembers of its payload. */
export interface Reject {
  /** Its place in its batch. */
  index: number;
  item: Item;
  hash: string;
  outcome: Rejected;
  status: DeadLetterStatus;
  wasOpen: boolean;
  /** A person's earlier fix, which stands in for it. */
  fixed?: { record: Accepted; deadLetterId: number };
}

interface Recalling {
  sql: Sql;
  pipelineId: number;
  contract: Contract;
  metadata: Metadata;
}

/** A batch's rejects, as if the store had seen none of them. */
export function rejectsOf(items: readonly Item[], outcomes: readonly Outcome[]): Reject[] {
  const rejects: Reject[] = [];
  outcomes.forEach((outcome, index) => {
    const item = items[index];
    if (outcome.status !== "rejected" || !item) return;
    const hash = deadLetterHash(item.recordId === undefined ? { payload: outcome.payload } : item);
    rejects.push({ index, item, hash, outcome, status: "open", wasOpen: false });
  });
  return rejects;
}

/** A person's decision outlasts the source sending the same payload again. */
function statusWhenSeenAgain(letter: KnownLetter): DeadLetterStatus {
  return letter.status === "discarded" || letter.neverLeft ? letter.status : "open";
}

async function recall(reject: Reject, letter: KnownLetter, { contract, metadata }: Recalling): Promise<Reject> {
  const { item, outcome } = reject;
  const recalled = { ...reject, status: statusWhenSeenAgain(letter), wasOpen: letter.status === "open" };
  // A merge applies the fixes of its input records itself, and rejects one only when its fix fails too.
  const isMergeInput = item.recordId !== undefined && item.errors !== undefined;
  if (letter.status !== "resolved" || !letter.fix || isMergeInput) return recalled;
  const fix = { ...replayItem(letter.fix, [], outcome.position), recordId: item.recordId };
  const [record] = await contract.check([fix], metadata);
  if (record?.status !== "accepted") return recalled;
  return {
    ...recalled,
    outcome: { ...outcome, recordId: record.recordId },
    status: "resolved",
    fixed: { record, deadLetterId: letter.id },
  };
}

/** The rejects with what the store remembers of each, by their place in the batch. */
export async function recallRejects(rejects: readonly Reject[], recalling: Recalling): Promise<Map<number, Reject>> {
  const known = await lookUpLetters(recalling.sql, recalling.pipelineId, [...new Set(rejects.map(({ hash }) => hash))]);
  const recalled = new Map<number, Reject>();
  for (const reject of rejects) {
    const letter = known.get(reject.hash);
    recalled.set(reject.index, letter ? await recall(reject, letter, recalling) : reject);
  }
  return recalled;
}
