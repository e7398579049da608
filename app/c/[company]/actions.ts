"use server";

import { redirect } from "next/navigation";
import { deletePipeline } from "../../../lib/ops/pipelines/delete.ts";
import { pausePipeline, resumePipeline } from "../../../lib/ops/pipelines/pause.ts";
import { runPipeline } from "../../../lib/ops/pipelines/run.ts";
import { runAllPipelines } from "../../../lib/ops/pipelines/run-all.ts";
import { cancelRun } from "../../../lib/ops/runs/cancel.ts";
import { companyPath, runPath } from "../../_kit/paths.ts";
import type { Result } from "../../_kit/result.ts";
import { act, formText } from "../../_server/act.ts";

export async function runAction(company: string, pipeline: string): Promise<Result> {
  return act(runPipeline, { company, pipeline });
}

export async function runAndFollowAction(company: string, pipeline: string): Promise<Result> {
  return act(runPipeline, { company, pipeline }, (run) => redirect(runPath(company, run.id)));
}

export async function runAllAction(company: string): Promise<Result> {
  return act(runAllPipelines, { company });
}

export async function cancelAction(company: string, run: number): Promise<Result> {
  return act(cancelRun, { company, run });
}

export async function setPausedAction(company: string, pipeline: string, paused: boolean): Promise<Result> {
  return act(paused ? pausePipeline : resumePipeline, { company, pipeline });
}

export async function deletePipelineAction(company: string, pipeline: string, form: FormData): Promise<Result> {
  const input = { company, pipeline, confirm: formText(form, "confirm") };
  return act(deletePipeline, input, () => redirect(companyPath(company)));
}
