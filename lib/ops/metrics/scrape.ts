import { Registry } from "prom-client";
import { z } from "zod";
import { type RunTotal, selectActiveCounts, selectRunTotals } from "../../store/metrics/totals.ts";
import { listCompanies } from "../companies/list.ts";
import { listHealth, type PipelineHealth } from "../health/list.ts";
import { countRunners } from "../health/runners.ts";
import { listSinks, type Sink } from "../sinks/list.ts";
import { installationVerb, type Scope } from "../verb.ts";
import { type Families, registerFamilies } from "./families.ts";

const OUTCOMES = ["new", "changed", "unchanged", "filtered", "rejected"] as const;
const ENDINGS = ["succeeded", "incomplete", "failed", "cancelled"] as const;
const LEVELS = ["green", "amber", "red", "not_run"] as const;

type Labels = Record<string, string>;

function seconds(time: Date | null | undefined): number {
  return (time?.getTime() ?? 0) / 1000;
}

/** Every series is there from the start, at 0, so that `increase` sees a pipeline's first failure. */
function setTotals(metrics: Families, labels: Labels, totals: readonly RunTotal[]): void {
  const sum = (key: (typeof OUTCOMES)[number] | "deleted" | "milliseconds"): number =>
    totals.reduce((total, row) => total + row[key], 0);
  const of = (status: string): RunTotal | undefined => totals.find((row) => row.status === status);
  for (const outcome of OUTCOMES) metrics.records_total.inc({ ...labels, outcome }, sum(outcome));
  for (const status of ENDINGS) metrics.runs_total.inc({ ...labels, status }, of(status)?.runs ?? 0);
  metrics.records_deleted_total.inc(labels, sum("deleted"));
  metrics.run_seconds_total.inc(labels, Math.max(0, sum("milliseconds")) / 1000);
  metrics.last_success_timestamp_seconds.set(labels, seconds(of("succeeded")?.lastFinishedAt));
}

function setStanding(metrics: Families, labels: Labels, pipeline: PipelineHealth): void {
  const { recordCount, openDeadLetters, health, lastRun } = pipeline;
  metrics.current_records.set(labels, recordCount);
  metrics.open_dead_letters.set(labels, openDeadLetters);
  for (const level of LEVELS) metrics.pipeline_health.set({ ...labels, level }, Number(health.level === level));
  if (lastRun?.startedAt)
    metrics.last_run_duration_seconds.set(labels, (Number(lastRun.finishedAt) - Number(lastRun.startedAt)) / 1000);
}

function setSink(metrics: Families, labels: Labels, { routes, failingSince, setAside }: Sink): void {
  metrics.sink_failing.set(labels, Number(failingSince !== null));
  metrics.sink_set_aside.set(labels, setAside);
  for (const { pipeline, lag, waitingSince } of routes) {
    const ageMs = waitingSince ? Math.max(0, Date.now() - waitingSince.getTime()) : 0;
    metrics.sink_lag_versions.set({ ...labels, pipeline }, lag);
    metrics.sink_lag_seconds.set({ ...labels, pipeline }, ageMs / 1000);
  }
}

async function measureCompany(scope: Scope, metrics: Families, company: string): Promise<void> {
  const pipelines = await listHealth(scope, { company });
  const ids = pipelines.map(({ id }) => id);
  const totals = Map.groupBy(await selectRunTotals(scope.sql, ids), ({ pipelineId }) => pipelineId);
  const active = await selectActiveCounts(scope.sql, ids);
  for (const pipeline of pipelines) {
    const labels = { company, pipeline: pipeline.name };
    setTotals(metrics, labels, totals.get(pipeline.id) ?? []);
    setStanding(metrics, labels, pipeline);
    for (const status of ["queued", "running"] as const) {
      const found = active.find((row) => row.pipelineId === pipeline.id && row.status === status);
      metrics[`runs_${status}`].set(labels, found?.runs ?? 0);
    }
  }
  for (const sink of await listSinks(scope, { company })) setSink(metrics, { company, sink: sink.name }, sink);
}

/** All of it comes from the store, so every web process gives the same, and a restart resets nothing. */
export const scrapeMetrics = installationVerb({
  name: "metrics.scrape",
  summary: "Give the Prometheus metrics of the companies that you may see.",
  needs: "anyone signed in",
  input: z.strictObject({}),
  async run(scope) {
    const registry = new Registry();
    const metrics = registerFamilies(registry);
    metrics.runners.set((await countRunners(scope, {})).live);
    for (const { slug } of await listCompanies(scope, {})) await measureCompany(scope, metrics, slug);
    return { contentType: registry.contentType, text: await registry.metrics() };
  },
});
