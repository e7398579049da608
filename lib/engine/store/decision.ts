import type { Sql } from "../../../db/connect.ts";
import { type Counts, zeroCounts } from "../../record/counts.ts";
import type { Outcome } from "../../record/outcome.ts";
import type { Batch } from "../../sources/source.ts";
import type { Content } from "../../store/records/content.ts";
import type { LogPlan } from "../../store/records/plan.ts";

/** A batch inside its transaction. */
export interface OpenBatch {
  sql: Sql;
  id: number;
  batch: Batch;
  outcomes: Outcome[];
  /** Gives the plan to put these contents into. */
  plan(contents: readonly Content[]): Promise<LogPlan>;
}

/** What a batch decided. Its dead letters are written by then, and its versions are in the plan. */
export interface Decision {
  plan: LogPlan;
  counts: Counts;
  tallies: Record<string, number>;
  rejectedIds: number[];
  /** How many more dead letters are open than before. */
  opened: number;
}

/** A read and a replay differ only in this. It may be called again for the same batch, after a rollback. */
export type Decide = (batch: OpenBatch) => Promise<Decision>;

export function startingCounts({ items, filtered = 0 }: Batch): Counts {
  return { ...zeroCounts(), read: items.length + filtered, filtered };
}
