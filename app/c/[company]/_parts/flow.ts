import type { PipelineHealth } from "../../../../lib/ops/health/list.ts";
import type { Sink } from "../../../../lib/ops/sinks/list.ts";
import { formatCount, plural } from "../../../_kit/format.ts";
import { pipelinePath, sinkPath } from "../../../_kit/paths.ts";
import type { Status } from "../../../_kit/status.tsx";
import { statusOf } from "../sinks/status.tsx";
import { describeSource, mergeInputs } from "./source.ts";

export interface FlowNode {
  id: string;
  label: string;
  detail: string;
  /** The ids of the nodes that feed it. It stands to the right of them all. */
  inputs: string[];
  href?: string;
  status?: Status;
}

function pipelineNodeId(name: string): string {
  return `pipeline/${name}`;
}

function sourceNode(pipeline: PipelineHealth): FlowNode {
  const run =
    pipeline.activeRun?.startedAt && pipeline.activeRun.kind === "read" ? pipeline.activeRun : pipeline.lastRun;
  const detail = run ? `${formatCount(run.counts.read)} read in the latest run` : "not read yet";
  return { id: `source/${pipeline.name}`, label: describeSource(pipeline), detail, inputs: [] };
}

/** The company's diagram: each pipeline after its source, and each merge after its inputs. */
export function flowOf(company: string, pipelines: readonly PipelineHealth[]): FlowNode[] {
  return pipelines.flatMap((pipeline) => {
    const { name, driverKind, recordCount, openDeadLetters, health } = pipeline;
    const sources = driverKind === "merge" ? [] : [sourceNode(pipeline)];
    const node: FlowNode = {
      id: pipelineNodeId(name),
      label: name,
      detail:
        plural(recordCount, "record") + (openDeadLetters > 0 ? ` · ${formatCount(openDeadLetters)} rejected` : ""),
      inputs: [...sources.map(({ id }) => id), ...mergeInputs(pipeline).map(pipelineNodeId)],
      href: pipelinePath(company, name),
      status: health.level,
    };
    return [...sources, node];
  });
}

export function sinkNodes(company: string, sinks: readonly Sink[]): FlowNode[] {
  return sinks.map((sink) => ({
    id: `sink/${sink.name}`,
    label: sink.name,
    detail: `${formatCount(sink.delivered)} delivered${sink.lag > 0 ? ` · ${formatCount(sink.lag)} waiting` : ""}`,
    inputs: sink.routes.map(({ pipeline }) => pipelineNodeId(pipeline)),
    href: sinkPath(company, sink.name),
    status: statusOf(sink),
  }));
}
