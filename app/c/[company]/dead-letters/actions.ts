"use server";

import { redirect } from "next/navigation";
import { bulkDeadLetters } from "../../../../lib/ops/dead-letters/bulk.ts";
import { discardDeadLetter, reopenDeadLetter } from "../../../../lib/ops/dead-letters/discard.ts";
import { checkFix, fixDeadLetter, type Verdict } from "../../../../lib/ops/dead-letters/fix.ts";
import { deadLetterPath, deadLettersPath } from "../../../_kit/paths.ts";
import type { Result } from "../../../_kit/result.ts";
import { act, type InputOf } from "../../../_server/act.ts";
import type { LetterFilter } from "./filter.ts";

export type BulkAction = InputOf<typeof bulkDeadLetters>["action"];

/** One dead letter, and the list that it was opened from. */
export interface LetterPlace {
  company: string;
  id: number;
  filter: LetterFilter;
}

/** With no ids it takes the whole filter. The page then follows the runs that do the work. */
export async function bulkAction(
  company: string,
  filter: LetterFilter,
  action: BulkAction,
  ids: number[] | undefined,
): Promise<Result> {
  const { status: _status, ...selection } = filter;
  return act(bulkDeadLetters, { ...selection, company, action, ids }, ({ runs }) =>
    redirect(deadLettersPath(company, { ...filter, watch: runs.join(",") }), "replace"),
  );
}

export async function checkAction({ company, id }: LetterPlace, text: string): Promise<Result<Verdict>> {
  return act(checkFix, { company, id, text }, (verdict) => verdict);
}

export async function fixAction({ company, id, filter }: LetterPlace, text: string): Promise<Result> {
  return act(fixDeadLetter, { company, id, text }, (run) =>
    redirect(deadLetterPath(company, id, { ...filter, watch: run.id }), "replace"),
  );
}

export async function replayAction({ company, id, filter }: LetterPlace): Promise<Result> {
  return act(bulkDeadLetters, { company, action: "replay", ids: [id] }, ({ runs }) =>
    redirect(deadLetterPath(company, id, { ...filter, watch: runs.join(",") }), "replace"),
  );
}

export async function discardAction({ company, id }: LetterPlace): Promise<Result> {
  return act(discardDeadLetter, { company, id });
}

export async function reopenAction({ company, id, filter }: LetterPlace): Promise<Result> {
  return act(reopenDeadLetter, { company, id }, () => redirect(deadLetterPath(company, id, filter), "replace"));
}
