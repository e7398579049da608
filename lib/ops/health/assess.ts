import { MOST_FAILURES, type StoredHealth } from "../../store/pipelines/health.ts";
import type { Run } from "../../store/runs/select.ts";
import type { PipelineStatus } from "../pipelines/list.ts";

export type HealthFacts = StoredHealth &
  Pick<
    PipelineStatus,
    "driverKind" | "schedule" | "paused" | "nextRunAt" | "openDeadLetters" | "lastRun" | "activeRun"
  >;

/** One thing that is wrong. Its code is stable, so that an alert can tell one cause from another. */
export interface Finding {
  level: "amber" | "red";
  code: string;
  sentence: string;
}

export interface Health {
  level: "green" | "amber" | "red" | "not_run";
  /** The worst finding's sentence, or what went well. */
  sentence: string;
  /** The worst first. */
  findings: Finding[];
}

const OVERDUE_MS = 2 * 60_000;
const SETTLED_MS = 60_000;
const MANY_REJECTS = 0.05;

function count(value: number): string {
  return value.toLocaleString("en");
}

function span(ms: number): string {
  const minutes = Math.floor(ms / 60_000);
  if (minutes < 2) return `${Math.ceil(ms / 1000)} s`;
  if (minutes < 120) return `${minutes} min`;
  return minutes < 2880 ? `${Math.floor(minutes / 60)} h` : `${Math.floor(minutes / 1440)} days`;
}

/** A continuous run never ends, so it speaks for its pipeline once it has read something or lasted a while. */
function tellingRun({ schedule, activeRun, lastRun, now }: HealthFacts): Run | null {
  if (!schedule?.continuous || activeRun?.kind !== "read" || !activeRun.startedAt) return lastRun;
  return activeRun.counts.read > 0 || now.getTime() - activeRun.startedAt.getTime() > SETTLED_MS ? activeRun : lastRun;
}

function breakerOpen({ breaker, now }: HealthFacts): Finding | undefined {
  const leftMs = (breaker?.open_until_ms ?? 0) - now.getTime();
  if (leftMs <= 0) return undefined;
  const sentence = `The circuit breaker is open, so the source is left alone for another ${span(leftMs)}.`;
  return { level: "red", code: "BREAKER_OPEN", sentence };
}

function failing(facts: HealthFacts): Finding | undefined {
  const run = tellingRun(facts);
  if (run?.status !== "failed") return undefined;
  const { failuresInARow: times } = facts;
  const runs = times > 1 ? `${times} ${times >= MOST_FAILURES ? "or more " : ""}runs` : "run";
  return { level: "red", code: "FAILING", sentence: `The last ${runs} failed. ${run.error?.message ?? ""}`.trim() };
}

function overdue({ driverKind, activeRun, nextRunAt, now }: HealthFacts): Finding | undefined {
  if (driverKind === "push" || activeRun?.status === "running") return undefined;
  const lateMs = now.getTime() - ((activeRun?.queuedAt ?? nextRunAt)?.getTime() ?? Number.POSITIVE_INFINITY);
  if (lateMs < OVERDUE_MS) return undefined;
  const sentence = `A run is overdue by ${span(lateMs)}. Check that a runner is alive and has a free slot.`;
  return { level: "amber", code: "OVERDUE", sentence };
}

/** It clears once every dead letter has been fixed or discarded. */
function manyRejects(facts: HealthFacts): Finding | undefined {
  const { read = 0, filtered = 0, rejected = 0 } = tellingRun(facts)?.counts ?? {};
  const checked = read - filtered;
  if (facts.openDeadLetters === 0 || rejected === 0 || rejected < checked * MANY_REJECTS) return undefined;
  const code = "MANY_REJECTS";
  if (rejected === checked) return { level: "red", code, sentence: "The latest run rejected every record." };
  const percent = Math.floor((100 * rejected) / checked);
  const sentence = `The latest run rejected ${count(rejected)} of ${count(checked)} records (${percent}%).`;
  return { level: "amber", code, sentence };
}

function stoppedShort(facts: HealthFacts): Finding | undefined {
  const run = tellingRun(facts);
  if (run?.status === "cancelled")
    return { level: "amber", code: "CANCELLED", sentence: "The last run was cancelled." };
  if (run?.status !== "incomplete") return undefined;
  return {
    level: "amber",
    code: "INCOMPLETE",
    sentence: `The last run stopped short. ${run.error?.message ?? ""}`.trim(),
  };
}

function drift({ openDrift }: HealthFacts): Finding | undefined {
  if (!openDrift) return undefined;
  const changes = openDrift === 1 ? "1 change waits" : `${count(openDrift)} changes wait`;
  return {
    level: "amber",
    code: "SCHEMA_DRIFT",
    sentence: `The source's fields have changed: ${changes} to be accepted.`,
  };
}

/** Among findings of one level, the earlier rule gives the sentence. */
const RULES = [breakerOpen, failing, overdue, manyRejects, drift, stoppedShort];

function goodNews({ status, counts }: Run): string {
  if (status === "running") return "It is reading continuously.";
  const changes = counts.new + counts.changed + counts.deleted;
  if (changes === 0 && counts.rejected === 0) return "The last run found nothing new.";
  const rejects = counts.rejected > 0 ? ` and rejected ${count(counts.rejected)}` : "";
  return `The last run stored ${count(changes)} ${changes === 1 ? "change" : "changes"}${rejects}.`;
}

/** A pipeline's health. It is pure, so that pages, alerts and metrics all agree. */
export function assessHealth(facts: HealthFacts): Health {
  const found = RULES.flatMap((rule) => rule(facts) ?? []);
  const findings = ["red", "amber"].flatMap((level) => found.filter((finding) => finding.level === level));
  const [worst] = findings;
  if (worst) return { level: worst.level, sentence: worst.sentence, findings };
  const run = tellingRun(facts);
  if (run) return { level: "green", sentence: goodNews(run), findings };
  return {
    level: "not_run",
    sentence: facts.activeRun ? "Its first run is under way." : "It waits for its first run.",
    findings,
  };
}
