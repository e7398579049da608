import type { Sql } from "../../../db/connect.ts";
import type { Issue } from "../../base/errors.ts";
import { json } from "../values.ts";

export interface Beat {
  cancelRequested: boolean;
  /** The pipeline was paused or edited, or another run waits: a continuous run should end. */
  shouldYield: boolean;
}

/** Shows that the run's process lives. Undefined when the run has been ended from outside, or deleted. */
export async function beatRun(sql: Sql, runId: number, warnings: readonly Issue[]): Promise<Beat | undefined> {
  const [beat] = await sql<Beat[]>`
    update runs r set heartbeat_at = now(), warnings = ${json(sql, warnings)}
    from pipelines p
    where r.id = ${runId} and r.status in ('queued', 'running') and p.id = r.pipeline_id
    returning r.cancel_requested, (p.paused or p.updated_at > r.started_at
      or exists (select from runs where pipeline_id = p.id and status = 'queued')) as should_yield`;
  return beat;
}
