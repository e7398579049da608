import type { ReactNode } from "react";
import { countRunners } from "../../../../lib/ops/health/runners.ts";
import { getPipeline } from "../../../../lib/ops/pipelines/list.ts";
import type { Run } from "../../../../lib/ops/types.ts";
import { formatCount } from "../../../_kit/format.ts";
import { load } from "../../../_server/load.ts";

export function isActive({ status }: Pick<Run, "status">): boolean {
  return status === "queued" || status === "running";
}

export function durationMs({ startedAt, finishedAt }: Run): number | undefined {
  return startedAt ? (finishedAt?.getTime() ?? Date.now()) - startedAt.getTime() : undefined;
}

/** Records read each second, over the whole run. */
export function describeRate(run: Run): string | undefined {
  const ms = durationMs(run) ?? 0;
  if (ms <= 0 || run.counts.read === 0) return undefined;
  const rate = (run.counts.read * 1000) / ms;
  return `${formatCount(rate < 10 ? Number(rate.toPrecision(2)) : Math.round(rate))}/s`;
}

async function whyWaiting(company: string, { id, pipeline }: Run): Promise<string> {
  const [{ activeRun }, runners] = await Promise.all([
    load(getPipeline, { company, pipeline }),
    load(countRunners, {}),
  ]);
  if (activeRun && activeRun.id !== id) return `It waits for run ${activeRun.id}, as a pipeline runs one at a time.`;
  return runners.live === 0 ? "It waits because no runner is alive." : "It waits for a runner to have a free slot.";
}

/** How far a run that has not ended has come, or why it waits. */
export async function RunProgress({ company, run }: { company: string; run: Run }): Promise<ReactNode> {
  if (run.status === "queued") return whyWaiting(company, run);
  if (run.cancelRequested) return "It is stopping.";
  const done = formatCount(run.counts.read);
  const total = run.selection?.total;
  const rate = describeRate(run);
  return `${total === undefined ? `${done} read` : `${done} of ${formatCount(total)} dead letters`}${rate ? `, ${rate}` : ""}`;
}
