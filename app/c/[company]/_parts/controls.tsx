import { Pause, Play, Square, StepForward } from "lucide-react";
import type { ReactNode } from "react";
import type { PipelineStatus } from "../../../../lib/ops/pipelines/list.ts";
import { pausePipeline } from "../../../../lib/ops/pipelines/pause.ts";
import { runPipeline } from "../../../../lib/ops/pipelines/run.ts";
import { ActionButton } from "../../../_kit/button.tsx";
import { mayCall } from "../../../_server/may.ts";
import { cancelAction, runAction, setPausedAction } from "../actions.ts";

interface ControlProps {
  company: string;
  pipeline: PipelineStatus;
  /** For a table's row. */
  small?: boolean;
}

/** One button for both, so that the focus stays on it when a run starts and ends. */
export async function RunOrCancel({ company, pipeline, small }: ControlProps): Promise<ReactNode> {
  const { name, activeRun, driverKind } = pipeline;
  if (driverKind === "push" || !(await mayCall(runPipeline, company))) return null;
  const [label, Icon] = activeRun ? (["Cancel", Square] as const) : (["Run", Play] as const);
  return (
    <ActionButton
      small={small}
      variant={small || activeRun ? "secondary" : "primary"}
      aria-label={`${label} ${name}`}
      className={small ? "w-19" : undefined}
      action={activeRun ? cancelAction.bind(null, company, activeRun.id) : runAction.bind(null, company, name)}
    >
      <Icon /> {label}
    </ActionButton>
  );
}

/** Only a pipeline that runs by itself can be paused. */
export async function PauseOrResume({ company, pipeline, small }: ControlProps): Promise<ReactNode> {
  const { name, paused, schedule, driverKind } = pipeline;
  if (!paused && !schedule && driverKind !== "merge") return null;
  if (!(await mayCall(pausePipeline, company))) return null;
  const [label, Icon] = paused ? (["Resume", StepForward] as const) : (["Pause", Pause] as const);
  return (
    <ActionButton
      small={small}
      variant={small ? "quiet" : "secondary"}
      aria-label={`${label} ${name}`}
      title={label}
      action={setPausedAction.bind(null, company, name, !paused)}
    >
      <Icon /> {!small && label}
    </ActionButton>
  );
}
