"use server";

import { redirect } from "next/navigation";
import { addSink } from "../../../../lib/ops/sinks/add.ts";
import { deleteSink } from "../../../../lib/ops/sinks/delete.ts";
import { pauseSink, resumeSink } from "../../../../lib/ops/sinks/pause.ts";
import { rewindSink } from "../../../../lib/ops/sinks/rewind.ts";
import { discardSetAside, retrySetAside } from "../../../../lib/ops/sinks/set-aside.ts";
import { testSink } from "../../../../lib/ops/sinks/test.ts";
import { companyPath, sinkPath } from "../../../_kit/paths.ts";
import type { Result } from "../../../_kit/result.ts";
import { act, formText } from "../../../_server/act.ts";

export async function saveSinkAction(company: string, document: unknown, replace: boolean): Promise<Result> {
  return act(addSink, { company, document, replace }, ({ name }) => redirect(sinkPath(company, name)));
}

export async function testSinkAction(company: string, sink: string): Promise<Result<string>> {
  return act(testSink, { company, sink }, ({ message }) => message);
}

export async function setSinkPausedAction(company: string, sink: string, paused: boolean): Promise<Result> {
  return act(paused ? pauseSink : resumeSink, { company, sink });
}

export async function rewindSinkAction(company: string, sink: string, form: FormData): Promise<Result> {
  const pipeline = formText(form, "pipeline") || undefined;
  return act(rewindSink, { company, sink, pipeline, since: formText(form, "since").trim() || undefined });
}

export async function retryAction(company: string, sink: string, ids: number[] | undefined): Promise<Result> {
  return act(retrySetAside, { company, sink, ids });
}

export async function discardAction(company: string, sink: string, ids: number[] | undefined): Promise<Result> {
  return act(discardSetAside, { company, sink, ids });
}

export async function deleteSinkAction(company: string, sink: string): Promise<Result> {
  return act(deleteSink, { company, sink }, () => redirect(companyPath(company, "/sinks")));
}
