import type { Sql } from "../../../db/connect.ts";
import type { Issue } from "../../base/errors.ts";
import type { Contract } from "../../record/contract.ts";
import type { Counts } from "../../record/counts.ts";
import type { Item } from "../../record/item.ts";
import type { Accepted, Outcome } from "../../record/outcome.ts";
import type { Payload } from "../../record/payload.ts";
import type { Batch } from "../../sources/source.ts";
import type { Pipeline } from "../../store/pipelines/select.ts";
import { Content } from "../../store/records/content.ts";
import { LogPlan } from "../../store/records/plan.ts";
import { atSeq, selectVersions } from "../../store/records/read-log.ts";
import type { Target } from "../run.ts";
import { startingCounts } from "../store/decision.ts";
import { recallRejects, rejectsOf } from "../store/rejects.ts";
import { type Example, excerptOf, type Fate, type SampleReport } from "./report.ts";

export interface PreviewSetting {
  sql: Sql;
  contract: Contract;
  /** Absent for a pipeline that does not exist yet. */
  pipeline: Pipeline | undefined;
  redacts: boolean;
  warn(issue: Issue): void;
}

/** A record that a run would store. */
interface Stored {
  record: Accepted;
  content: Content;
}

const EXAMPLES_OF_EACH = 3;
const MOST_REASONS = 20;

/** Decides each batch as a run would, and writes nothing. It keeps the sample's contents, so the sample must be bounded. */
export class PreviewTarget implements Target {
  readonly examples: Example[] = [];
  readonly repeatedIds: SampleReport["repeatedIds"] = { count: 0, first: null };
  private readonly reasonsByKey = new Map<string, Issue & { count: number }>();
  /** What a run would have stored under each id by now. */
  private readonly planned = new Map<string, Content>();
  private readonly shown: Partial<Record<Fate, number>> = {};
  private readonly setting: PreviewSetting;

  constructor(setting: PreviewSetting) {
    this.setting = setting;
  }

  get reasons(): SampleReport["reasons"] {
    return [...this.reasonsByKey.values()].sort((left, right) => right.count - left.count);
  }

  async commit(batch: Batch, outcomes: Outcome[]): Promise<Counts> {
    const { sql, pipeline, contract } = this.setting;
    const { metadata, items } = batch;
    const rejects =
      pipeline &&
      (await recallRejects(rejectsOf(items, outcomes), { sql, pipelineId: pipeline.id, contract, metadata }));
    const places = outcomes.map((outcome, index): Stored | undefined => {
      const record = outcome.status === "accepted" ? outcome : rejects?.get(index)?.fixed?.record;
      return record && { record, content: new Content(record) };
    });
    const plan = await this.planFor(places.flatMap((stored) => stored?.content ?? []));
    const counts = startingCounts(batch);
    for (const [index, outcome] of outcomes.entries()) {
      const stored = places[index];
      if (stored) counts[await this.put(plan, stored)]++;
      else counts[this.leaveOut(outcome, batch.items[index])]++;
    }
    return counts;
  }

  private async planFor(contents: Content[]): Promise<LogPlan> {
    const { sql, pipeline } = this.setting;
    const earlier = contents.flatMap(({ recordId }) => this.planned.get(recordId) ?? []);
    const log = pipeline && { pipelineId: pipeline.id, headSeq: pipeline.headSeq };
    const plan = log ? await LogPlan.load(sql, log, [...earlier, ...contents]) : new LogPlan(0);
    for (const content of earlier) plan.put(content);
    return plan;
  }

  private async put(plan: LogPlan, { record, content }: Stored): Promise<Fate> {
    const { recordId, payload, position, warnings } = record;
    const earlier = this.planned.get(recordId);
    const fate = plan.put(content);
    this.planned.set(recordId, content);
    warnings.forEach(this.setting.warn);
    if (earlier && fate === "changed") {
      this.repeatedIds.count++;
      this.repeatedIds.first ??= recordId;
    }
    if (!this.wantsExample(fate)) return fate;
    const before = fate === "changed" ? (earlier?.payload ?? (await this.stored(plan.overwritten.at(-1)))) : null;
    this.examples.push({
      fate,
      recordId,
      position,
      payload: excerptOf(payload),
      ...(before && { before: excerptOf(before) }),
    });
    return fate;
  }

  private async stored(seq = 0): Promise<Payload | null | undefined> {
    const { sql, pipeline } = this.setting;
    const query = { where: atSeq(sql, seq), order: "oldest", limit: 1 } as const;
    return pipeline && (await selectVersions(sql, pipeline.id, query))[0]?.payload;
  }

  private leaveOut(outcome: Outcome, item: Item | undefined): Fate {
    if (outcome.status !== "rejected") {
      const payload = item && !this.setting.redacts ? excerptOf(item.payload) : undefined;
      if (this.wantsExample("filtered")) this.examples.push({ fate: "filtered", position: item?.position, payload });
      return "filtered";
    }
    const { recordId, position, payload, errors } = outcome;
    const hasNewReason = errors.map((error) => this.countReason(error)).includes(true);
    if (this.wantsExample("rejected") || hasNewReason) {
      this.examples.push({ fate: "rejected", recordId, position, payload: excerptOf(payload), errors });
    }
    return "rejected";
  }

  /** True for the first of its kind. */
  private countReason(error: Issue): boolean {
    const key = `${error.code} ${error.path}`;
    const reason = this.reasonsByKey.get(key);
    if (reason) reason.count++;
    if (reason || this.reasonsByKey.size === MOST_REASONS) return false;
    this.reasonsByKey.set(key, { ...error, count: 1 });
    return true;
  }

  private wantsExample(fate: Fate): boolean {
    this.shown[fate] = (this.shown[fate] ?? 0) + 1;
    return this.shown[fate] <= EXAMPLES_OF_EACH;
  }
}
