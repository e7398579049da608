import { setImmediate } from "node:timers/promises";
import type { Sql } from "../../../db/connect.ts";
import type { Change, NewVersion, Replacement } from "./append.ts";
import type { Content } from "./content.ts";
import { contentKey, type Latest, loadContentKeys, lookUpLatest } from "./look-up.ts";

/** What a batch does to the log, worked out record by record. A plan writes nothing, so a preview can use it too. */
export interface Plan {
  readonly versions: NewVersion[];
  readonly replacements: Replacement[];
  /** The log numbers of all versions written or found unchanged. */
  readonly seen: number[];
  /** The log numbers of the versions that other content replaces. */
  readonly overwritten: number[];
  /** The end of the log, with the versions planned so far. */
  readonly headSeq: number;
  put(content: Content): "new" | "changed" | "unchanged";
}

/** The plan that looks up what is stored. It alone can delete, and say what is current. */
export class LogPlan implements Plan {
  readonly versions: NewVersion[] = [];
  readonly replacements: Replacement[] = [];
  readonly seen: number[] = [];
  readonly overwritten: number[] = [];
  headSeq: number;
  private readonly stored: Map<string, Latest>;
  private readonly storedKeys: Map<number, string>;
  private readonly planned = new Map<string, NewVersion>();

  constructor(headSeq: number, stored: Map<string, Latest> = new Map(), storedKeys: Map<number, string> = new Map()) {
    this.headSeq = headSeq;
    this.stored = stored;
    this.storedKeys = storedKeys;
  }

  /** A plan that knows what is stored under the ids of these contents and deletions. */
  static async load(
    sql: Sql,
    { pipelineId, headSeq }: { pipelineId: number; headSeq: number },
    contents: readonly Content[],
    deletedIds: readonly string[] = [],
  ): Promise<LogPlan> {
    const ids = contents.map(({ recordId }) => recordId).concat(deletedIds);
    const [stored, hashes] = await Promise.all([
      lookUpLatest(sql, pipelineId, ids),
      setImmediate().then(() => contents.map(({ hash }) => hash)),
    ]);
    const differing: string[] = [];
    for (const [index, hash] of hashes.entries()) {
      const latest = stored.get(ids[index] ?? "");
      if (latest?.hash && latest.hash !== hash) differing.push(latest.rowId);
    }
    return new LogPlan(headSeq, stored, await loadContentKeys(sql, differing));
  }

  put(content: Content): "new" | "changed" | "unchanged" {
    const { recordId } = content;
    const currentSeq = this.currentSeq(recordId);
    if (currentSeq !== undefined && this.isCurrent(content)) {
      this.seen.push(currentSeq);
      return "unchanged";
    }
    const change = currentSeq === undefined ? "new" : "changed";
    if (currentSeq !== undefined) this.overwritten.push(currentSeq);
    this.append(recordId, change, content);
    return change;
  }

  /** False when there is no such record. */
  delete(recordId: string): boolean {
    if (this.currentSeq(recordId) === undefined) return false;
    this.append(recordId, "deleted", undefined);
    return true;
  }

  /** Whether its record holds this content already. Canonical forms are compared only when the raw texts differ. */
  isCurrent(content: Content): boolean {
    const { recordId, hash } = content;
    const planned = this.planned.get(recordId);
    if (planned) {
      const earlier = planned.content;
      if (!earlier) return false;
      return earlier.hash === hash || contentKey(earlier.payload) === contentKey(content.payload);
    }
    const stored = this.stored.get(recordId);
    if (!stored?.hash) return false;
    return stored.hash === hash || this.storedKeys.get(stored.seq) === contentKey(content.payload);
  }

  private currentSeq(recordId: string): number | undefined {
    const planned = this.planned.get(recordId);
    if (planned) return planned.content && planned.seq;
    const stored = this.stored.get(recordId);
    return stored?.hash ? stored.seq : undefined;
  }

  private append(recordId: string, change: Change, content: Content | undefined): void {
    const version: NewVersion = { seq: ++this.headSeq, recordId, change, replacedBy: undefined, content };
    const planned = this.planned.get(recordId);
    const stored = this.stored.get(recordId);
    if (planned) planned.replacedBy = version.seq;
    else if (stored) this.replacements.push({ rowId: stored.rowId, by: version.seq });
    this.planned.set(recordId, version);
    this.versions.push(version);
    this.seen.push(version.seq);
  }
}

/** The plan of a batch that is known to hold just these latest versions. */
export function unchangedPlan(headSeq: number, seen: number[]): Plan {
  return { versions: [], replacements: [], seen, overwritten: [], headSeq, put: () => "unchanged" };
}

/** The plan of a batch whose ids are taken to be new. If one is not, the log's unique index refuses the batch. */
export function allNewPlan(headSeq: number): Plan {
  const plan = { ...unchangedPlan(headSeq, []), put };
  function put(content: Content): "new" {
    const seq = ++plan.headSeq;
    plan.versions.push({ seq, recordId: content.recordId, change: "new", replacedBy: undefined, content });
    plan.seen.push(seq);
    return "new";
  }
  return plan;
}
