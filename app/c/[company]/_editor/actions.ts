"use server";

import { redirect } from "next/navigation";
import { RootlineError } from "../../../../lib/base/errors.ts";
import { parseDocument } from "../../../../lib/interface/document.ts";
import type { Schedule } from "../../../../lib/interface/schedule.ts";
import { type InspectReport, inspectSource } from "../../../../lib/ops/drafts/inspect.ts";
import { type Preview, previewPipeline } from "../../../../lib/ops/drafts/preview.ts";
import { type Review, reviewInterface } from "../../../../lib/ops/drafts/review.ts";
import { addPipeline } from "../../../../lib/ops/pipelines/add.ts";
import { setCheckpoint } from "../../../../lib/ops/pipelines/checkpoint.ts";
import { pipelinePath } from "../../../_kit/paths.ts";
import { type Result, refusal } from "../../../_kit/result.ts";
import { act, formText, type InputOf } from "../../../_server/act.ts";
import { runAndFollowAction } from "../actions.ts";

/** The pipeline is absent while it is being added. */
export interface Subject {
  company: string;
  pipeline?: string;
}

/** An interface travels as text, so that the numbers in its schema keep their digits. */
async function withParsed<Value>(
  text: string,
  name: string,
  use: (document: unknown) => Promise<Result<Value>>,
): Promise<Result<Value>> {
  let document: unknown;
  try {
    document = await parseDocument(text, name);
  } catch (error) {
    if (error instanceof RootlineError) return refusal(error);
    throw error;
  }
  return use(document);
}

export async function reviewAction(
  { company, pipeline }: Subject,
  text: string,
  schedule: unknown,
): Promise<Result<Review>> {
  return withParsed(text, "The interface", (document) =>
    act(reviewInterface, { company, pipeline, document, schedule }, (review) => review),
  );
}

export async function inspectAction({ company, pipeline }: Subject, text: string): Promise<Result<InspectReport>> {
  return withParsed(text, "The interface", (document) =>
    act(inspectSource, { company, pipeline, document } as InputOf<typeof inspectSource>, (report) => report),
  );
}

/** Without a text, it previews the pipeline as it is. */
export async function previewAction(subject: Subject, text: string | null, fromTop: boolean): Promise<Result<Preview>> {
  const { company, pipeline } = subject;
  const preview = (document?: unknown): Promise<Result<Preview>> =>
    act(previewPipeline, { company, pipeline, document, from_top: fromTop }, (found) => found);
  return text === null ? preview() : withParsed(text, "The interface", preview);
}

/** Saves and approves. A new pipeline is run at once, unless its schedule or its senders see to that. */
export async function saveAction({ company, pipeline }: Subject, text: string, schedule: unknown): Promise<Result> {
  const keys = {
    company,
    name: pipeline,
    approve: true,
    replace: pipeline !== undefined,
    schedule: schedule as Schedule,
  };
  return withParsed(text, "The interface", (document) =>
    act(addPipeline, { ...keys, document }, async ({ name, created, schedule, driverKind }) => {
      const startsItself = schedule?.every || schedule?.continuous || driverKind === "push" || driverKind === "merge";
      if (created && !startsItself) await runAndFollowAction(company, name);
      redirect(pipelinePath(company, name));
    }),
  );
}

export async function setCheckpointAction(company: string, pipeline: string, form: FormData): Promise<Result> {
  return withParsed(formText(form, "checkpoint"), "The checkpoint", (checkpoint) =>
    act(setCheckpoint, { company, pipeline, checkpoint } as InputOf<typeof setCheckpoint>),
  );
}

export async function resetCheckpointAction(company: string, pipeline: string): Promise<Result> {
  return act(setCheckpoint, { company, pipeline, checkpoint: null });
}
