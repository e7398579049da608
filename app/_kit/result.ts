import type { Issue } from "../../lib/base/errors.ts";

export interface Refusal {
  ok: false;
  message: string;
  issues: Issue[];
}

/** What a server action gives back. */
export type Result<Value = unknown> = { ok: true; value: Value } | Refusal;

export function refusal({ message, issues = [] }: { message: string; issues?: Issue[] }): Refusal {
  return { ok: false, message, issues };
}
