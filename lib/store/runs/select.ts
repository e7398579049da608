import type { Sql } from "../../../db/connect.ts";
import type { Issue } from "../../base/errors.ts";
import type { Counts } from "../../record/counts.ts";
import type { DeadLetterSelection } from "../dead-letters/selection.ts";
import type { Fragment } from "../values.ts";

export const RUN_STATUSES = ["queued", "running", "succeeded", "incomplete", "failed", "cancelled"] as const;
export type RunStatus = (typeof RUN_STATUSES)[number];

export interface RunError {
  code: string;
  message: string;
}

export interface Run {
  id: number;
  pipelineId: number;
  pipeline: string;
  /** All but a read work on a selection of dead letters. */
  kind: "read" | "replay" | "discard" | "reopen";
  status: RunStatus;
  /** A person's or a token's name, or "schedule". */
  startedBy: string;
  selection: DeadLetterSelection | null;
  /** The file that was dropped for this read. */
  uploadId: number | null;
  cancelRequested: boolean;
  queuedAt: Date;
  startedAt: Date | null;
  finishedAt: Date | null;
  startSeq: number | null;
  endSeq: number | null;
  counts: Counts;
  /** Counts that only some runs have: a replay's `resolved` and `superseded`, a merge's `duplicates`. */
  tallies: Record<string, number>;
  warnings: Issue[];
  /** Why it failed, or stopped short. */
  error: RunError | null;
}

export interface RunFilter {
  pipelineId?: number;
  status?: RunStatus;
  /** Only runs with a smaller id: the key of the next page. */
  before?: number;
  limit: number;
}

function selectFrom(sql: Sql, rest: Fragment): Promise<Run[]> {
  return sql<Run[]>`
    select r.id, r.pipeline_id, p.name as pipeline, r.kind, r.status, r.started_by, r.selection, r.cancel_requested,
      r.upload_id, r.queued_at, r.started_at, r.finished_at, r.start_seq, r.end_seq, r.counts, r.tallies, r.warnings, r.error
    from pipelines p ${rest}`;
}

export async function findRun(sql: Sql, id: number, companyId?: number): Promise<Run | undefined> {
  const inCompany = companyId === undefined ? sql`` : sql`and p.company_id = ${companyId}`;
  return (await selectFrom(sql, sql`join runs r on r.pipeline_id = p.id where r.id = ${id} ${inCompany}`))[0];
}

/**
 * The newest runs of the pipeline `p` that meet a condition. Asked for `pipeline_id = p.id order by id`, the planner may
 * walk back through every pipeline's runs. Put as a range, only the index on both columns gives the order.
 */
export function newestRuns(sql: Sql, where: Fragment, limit: number, before = Number.MAX_SAFE_INTEGER): Fragment {
  return sql`
    select * from runs where pipeline_id >= p.id and (pipeline_id, id) < (p.id, ${before}::bigint) and ${where}
    order by pipeline_id desc, id desc limit ${limit}`;
}

/** Newest first. */
export function selectRuns(
  sql: Sql,
  companyId: number,
  { pipelineId, status, before, limit }: RunFilter,
): Promise<Run[]> {
  return selectFrom(
    sql,
    sql`
      cross join lateral (${newestRuns(sql, status ? sql`status = ${status}` : sql`true`, limit, before)}) r
      where p.company_id = ${companyId} ${pipelineId ? sql`and p.id = ${pipelineId}` : sql``}
      order by r.id desc limit ${limit}`,
  );
}

/** For each of a company's pipelines: its last read that ended, and all its runs that have not. */
export function selectLatestRuns(sql: Sql, companyId: number): Promise<Run[]> {
  return selectFrom(
    sql,
    sql`
      cross join lateral (
        (${newestRuns(sql, sql`kind = 'read' and finished_at is not null`, 1)})
        union all
        (select * from runs where pipeline_id = p.id and status in ('queued', 'running'))
      ) r
      where p.company_id = ${companyId}
      order by r.id`,
  );
}
