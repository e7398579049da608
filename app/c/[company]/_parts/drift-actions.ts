"use server";

import { acceptDrift } from "../../../../lib/ops/drift/accept.ts";
import type { Result } from "../../../_kit/result.ts";
import { act } from "../../../_server/act.ts";

export async function acceptDriftAction(company: string, pipeline: string, ids: number[]): Promise<Result> {
  return act(acceptDrift, { company, pipeline, ids });
}
