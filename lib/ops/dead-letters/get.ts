import { z } from "zod";
import { RootlineError } from "../../base/errors.ts";
import { findPipelineOfLetter } from "../../store/dead-letters/browse.ts";
import { type DeadLetter, selectDeadLetters } from "../../store/dead-letters/select.ts";
import { lockPipelineState } from "../../store/dead-letters/status.ts";
import type { Pipeline } from "../../store/pipelines/select.ts";
import { rowId } from "../inputs.ts";
import { requirePipeline } from "../pipelines/require.ts";
import { type CompanyScope, companyVerb } from "../verb.ts";

export const deadLetterId = rowId.describe("The dead letter's id.");

/** With `locked`, in a transaction, no run can change the dead letter until that ends. */
export async function requireDeadLetter(
  scope: CompanyScope,
  id: number,
  { locked = false } = {},
): Promise<{ letter: DeadLetter; pipeline: Pipeline }> {
  const { sql, company } = scope;
  const name = await findPipelineOfLetter(sql, company.id, id);
  const pipeline = name === undefined ? undefined : await requirePipeline(scope, name);
  if (pipeline && locked) await lockPipelineState(sql, pipeline.id);
  const [letter] = pipeline ? await selectDeadLetters(sql, pipeline.id, { ids: [id] }, { limit: 1 }) : [];
  if (letter && pipeline) return { letter, pipeline };
  const message = `The company ${company.slug} has no dead letter ${id}.`;
  throw new RootlineError("DEAD_LETTER_NOT_FOUND", message, { kind: "not_found" });
}

export function assertOpen({ id, status }: DeadLetter): void {
  if (status === "open") return;
  const message = `Dead letter ${id} is ${status} already. Reopen it first.`;
  throw new RootlineError("DEAD_LETTER_CLOSED", message, { kind: "conflict" });
}

export const getDeadLetter = companyVerb({
  name: "dead_letter.get",
  summary: "Show a dead letter, with its payload as it was sent and its fix.",
  needs: "viewer",
  input: z.strictObject({ id: deadLetterId }),
  async run(scope, { id }) {
    const { letter, pipeline } = await requireDeadLetter(scope, id);
    return { ...letter, pipeline: pipeline.name };
  },
});
