import type { Sql } from "../../../db/connect.ts";
import { errorCode, type Issue } from "../../base/errors.ts";
import { addCounts, type Counts, zeroCounts } from "../../record/counts.ts";
import type { Origin } from "../../record/envelope.ts";
import type { Outcome } from "../../record/outcome.ts";
import type { Batch } from "../../sources/source.ts";
import { insertBatch, nextBatchId } from "../../store/batches/insert.ts";
import { findRepeat, fingerprintOf } from "../../store/batches/repeat.ts";
import { wasSeenInRun } from "../../store/batches/sightings.ts";
import { CopyCells } from "../../store/copy-cells.ts";
import { addActivity } from "../../store/pipelines/activity.ts";
import { appendVersions, markReplaced } from "../../store/records/append.ts";
import type { Content } from "../../store/records/content.ts";
import { allNewPlan, LogPlan, type Plan, unchangedPlan } from "../../store/records/plan.ts";
import type { Progress, Writer } from "../../store/runs/writer.ts";
import type { StagingTarget } from "../run.ts";
import type { Decide, Decider, OpenBatch, Planned } from "./decision.ts";

export interface StoreTargetOptions {
  writer: Writer;
  identity: Omit<Origin, "metadata">;
  isReplay: boolean;
  decider: Decider;
  /** Hears, once, that an id came twice with other content. Absent where that is normal. */
  warnOfRepeatedId?: (issue: Issue) => void;
}

interface StagedBatch extends Pick<Batch, "metadata" | "checkpoint" | "alsoCommit" | "deletedIds"> {
  decide: Decide;
}

const UNIQUE_VIOLATION = "23505";

function addTallies(left: Record<string, number>, right: Record<string, number>): Record<string, number> {
  const sum = { ...left };
  for (const [name, count] of Object.entries(right)) sum[name] = (sum[name] ?? 0) + count;
  return sum;
}

/** Commits each batch's versions, sightings, dead letters, counts and checkpoint in one transaction. */
export class StoreTarget implements StagingTarget {
  counts = zeroCounts();
  tallies: Record<string, number> = {};
  private readonly options: StoreTargetOptions;
  private warnOfRepeatedId: StoreTargetOptions["warnOfRepeatedId"];
  /** A first load skips the look-up, and lets the unique index say when an id has come before. */
  private expectsOnlyNewIds: boolean;
  private waiting = Promise.withResolvers<void>();
  /** Memory that committed batches have given back. */
  private readonly spareCells: CopyCells[] = [];

  constructor(options: StoreTargetOptions) {
    this.options = options;
    this.warnOfRepeatedId = options.warnOfRepeatedId;
    this.expectsOnlyNewIds = options.writer.startSeq === 0 && !options.isReplay;
  }

  whenWaiting(): Promise<void> {
    return this.waiting.promise;
  }

  stage(batch: Batch, outcomes: Outcome[]): () => Promise<Counts> {
    const { metadata, checkpoint, alsoCommit, deletedIds } = batch;
    const cells = this.spareCells.pop() ?? new CopyCells();
    const staged = {
      metadata,
      checkpoint,
      alsoCommit,
      deletedIds,
      decide: this.options.decider(batch, outcomes, cells),
    };
    return async () => {
      this.waiting = Promise.withResolvers();
      const counts = await this.attempt(staged).finally(this.waiting.resolve);
      cells.clear();
      this.spareCells.push(cells);
      return counts;
    };
  }

  private async attempt(batch: StagedBatch): Promise<Counts> {
    if (batch.deletedIds?.length) this.expectsOnlyNewIds = false;
    try {
      const progress = await this.options.writer.commit((sql, headSeq) => this.write(sql, headSeq, batch));
      this.counts = progress.counts;
      this.tallies = progress.tallies;
      return progress.batchCounts;
    } catch (error) {
      if (!this.expectsOnlyNewIds || errorCode(error) !== UNIQUE_VIOLATION) throw error;
      this.expectsOnlyNewIds = false;
      return this.attempt(batch);
    }
  }

  private async planToPut(sql: Sql, log: OpenBatch["log"], contents: readonly Content[]): Promise<Planned> {
    const fingerprint = fingerprintOf(contents);
    if (this.expectsOnlyNewIds) return { plan: allNewPlan(log.headSeq), fingerprint };
    this.waiting.resolve();
    const seen = fingerprint && (await findRepeat(sql, log.pipelineId, fingerprint));
    return { plan: seen ? unchangedPlan(log.headSeq, seen) : await LogPlan.load(sql, log, contents), fingerprint };
  }

  private async write(sql: Sql, headSeq: number, batch: StagedBatch): Promise<Progress & { batchCounts: Counts }> {
    const { writer, identity, isReplay } = this.options;
    const { pipelineId, runId } = writer;
    if (batch.alsoCommit) {
      this.waiting.resolve();
      await batch.alsoCommit(sql);
    }
    const id = await nextBatchId(sql);
    const log = { pipelineId, headSeq };
    const decision = await batch.decide({ sql, id, log, planToPut: (contents) => this.planToPut(sql, log, contents) });
    const { plan, fingerprint, counts, tallies, rejectedIds, opened } = decision;

    await this.checkIdsAreUnique(sql, plan);
    await markReplaced(sql, plan.replacements);
    const origin = { ...identity, metadata: batch.metadata };
    const row = { id, pipelineId, runId, isReplay, origin, fingerprint, seen: plan.seen, rejected: rejectedIds };
    // What a replay rejects again was counted when it was read.
    const activity = { stored: counts.new + counts.changed, rejected: isReplay ? 0 : counts.rejected };
    await Promise.all([insertBatch(sql, row), addActivity(sql, pipelineId, activity)]);
    await appendVersions(sql, pipelineId, id, plan.versions, this.waiting.resolve);
    return {
      headSeq: plan.headSeq,
      recordsAdded: counts.new - counts.deleted,
      deadLettersOpened: opened,
      checkpoint: batch.checkpoint,
      counts: addCounts(this.counts, counts),
      tallies: addTallies(this.tallies, tallies),
      batchCounts: counts,
    };
  }

  private async checkIdsAreUnique(sql: Sql, { overwritten, seen }: Plan): Promise<void> {
    if (!this.warnOfRepeatedId || overwritten.length === 0) return;
    const seenHere = new Set(seen);
    if (
      !overwritten.some((seq) => seenHere.has(seq)) &&
      !(await wasSeenInRun(sql, this.options.writer.runId, overwritten))
    )
      return;
    this.warnOfRepeatedId({
      code: "RECORD_ID_NOT_UNIQUE",
      path: "/record_id_paths",
      message:
        "The id is not unique: one came twice in this run with other content, and the later one is current. If these are different records, add a field to record_id_paths.",
    });
    this.warnOfRepeatedId = undefined;
  }
}
