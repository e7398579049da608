import { isDeepStrictEqual } from "node:util";
import type { Sql } from "../../../db/connect.ts";
import { selectPipelines } from "../pipelines/select.ts";
import { removeBatches } from "./batches.ts";
import { removeDeadLetters } from "./dead-letters.ts";
import { type DuePolicy, loadRetention, type Removed, saveRemoved, takeDuePolicy } from "./policies.ts";
import { removeRuns } from "./runs.ts";
import { removeVersions } from "./versions.ts";

async function applyPolicy(sql: Sql, { companyId, policy }: DuePolicy, signal: AbortSignal): Promise<void> {
  const { versions, dead_letters, runs } = policy;
  if (!versions && !dead_letters && !runs) return;
  const removed: Removed = { versions: 0, deadLetters: 0, runs: 0 };
  // Someone who sees a mistake in the policy can stop the pass by changing it.
  const mayGoOn = async (): Promise<boolean> =>
    !signal.aborted && isDeepStrictEqual((await loadRetention(sql, companyId)).policy, policy);
  for (const { id: pipelineId } of await selectPipelines(sql, companyId)) {
    const sweep = { sql, pipelineId, mayGoOn };
    if (versions) removed.versions += await removeVersions(sweep, versions);
    if (dead_letters) removed.deadLetters += await removeDeadLetters(sweep, dead_letters);
    if (runs) removed.runs += await removeRuns(sweep, runs);
    if (runs) await removeBatches(sweep);
  }
  await saveRemoved(sql, companyId, removed);
}

/** Applies each company's policy that is due. Every step is a short transaction of its own. */
export async function applyDueRetention(sql: Sql, signal: AbortSignal): Promise<void> {
  while (!signal.aborted) {
    const due = await takeDuePolicy(sql);
    if (!due) return;
    await applyPolicy(sql, due, signal);
  }
}
