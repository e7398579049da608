import type { Sql } from "../../../db/connect.ts";
import { type Counts, zeroCounts } from "../../record/counts.ts";
import type { Outcome } from "../../record/outcome.ts";
import type { Batch } from "../../sources/source.ts";
import type { CopyCells } from "../../store/copy-cells.ts";
import type { Content } from "../../store/records/content.ts";
import type { Plan } from "../../store/records/plan.ts";

export interface Planned {
  plan: Plan;
  /** Lets a later read recognise the batch whole. Only a batch that sees just the versions of its own records has one. */
  fingerprint?: string;
}

/** A batch's transaction. */
export interface OpenBatch {
  sql: Sql;
  id: number;
  log: { pipelineId: number; headSeq: number };
  /** The cheapest plan for a batch that puts all these contents, and does nothing else. */
  planToPut(contents: readonly Content[]): Promise<Planned>;
}

/** What a batch decided. Its dead letters are written by then, and its versions are in the plan. */
export interface Decision extends Planned {
  counts: Counts;
  tallies: Record<string, number>;
  rejectedIds: number[];
  /** How many more dead letters are open than before. */
  opened: number;
}

/** It may be called again for the same batch, after a rollback. */
export type Decide = (open: OpenBatch) => Promise<Decision>;

/** A read and a replay differ only in this. It is called before the batch's transaction, and `cells` lasts until its end. */
export type Decider = (batch: Batch, outcomes: Outcome[], cells: CopyCells) => Decide;

export function startingCounts({ items, filtered = 0 }: Batch): Counts {
  return { ...zeroCounts(), read: items.length + filtered, filtered };
}
