import type { Sql } from "../../../db/connect.ts";
import { newestRuns } from "../runs/select.ts";

/** What a pipeline's health needs beside its own row and its latest runs. */
export interface StoredHealth {
  breaker: { failures: number; open_until_ms: number | null } | null;
  /** Reads that failed since the last one that did not, counted up to `MOST_FAILURES`. */
  failuresInARow: number;
  /** Changes in its fields that nobody has accepted. */
  openDrift: number;
  /** By the database's clock, which the schedules follow. */
  now: Date;
}

export const MOST_FAILURES = 100;

interface Row {
  pipelineId: number;
  memory: Partial<Pick<StoredHealth, "breaker">> | null;
  failuresInARow: number;
  openDrift: number;
  now: Date;
}

export async function selectStoredHealth(sql: Sql, companyId: number): Promise<Map<number, StoredHealth>> {
  const rows = await sql<Row[]>`
    select p.id as pipeline_id, m.memory, now(), coalesce(array_position(recent.failed, false) - 1, cardinality(recent.failed)) as failures_in_a_row,
      (select count(*) from drift_changes where pipeline_id = p.id and accepted_at is null) as open_drift
    from pipelines p
    left join source_memories m on m.pipeline_id = p.id
    cross join lateral (
      select array(
        select status = 'failed' from (${newestRuns(sql, sql`kind = 'read' and finished_at is not null`, MOST_FAILURES)}) r
        order by id desc) as failed
      offset 0
    ) recent
    where p.company_id = ${companyId}`;
  return new Map(
    rows.map(({ pipelineId, memory, ...facts }) => [pipelineId, { ...facts, breaker: memory?.breaker ?? null }]),
  );
}
