"use server";

import { searchRecords } from "../../../../../../lib/ops/records/search.ts";
import type { Result } from "../../../../../_kit/result.ts";
import { act, type InputOf } from "../../../../../_server/act.ts";
import { type Findings, toFindings } from "./rows.ts";

export async function searchOnAction(input: InputOf<typeof searchRecords>): Promise<Result<Findings>> {
  return act(searchRecords, input, toFindings);
}
