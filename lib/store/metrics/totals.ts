import type { Sql } from "../../../db/connect.ts";
import type { Counts } from "../../record/counts.ts";
import type { RunStatus } from "../runs/select.ts";
import type { Fragment } from "../values.ts";

/** What a pipeline's reads of one status add up to. */
export interface RunTotal extends Omit<Counts, "read"> {
  pipelineId: number;
  status: RunStatus;
  runs: number;
  milliseconds: number;
  lastFinishedAt: Date | null;
}

const MOST_FOLDED = 20_000;

/** Rows of runs in the shape of `run_totals`. */
function asTotals(sql: Sql): Fragment {
  return sql`pipeline_id, status, 1 as runs,
    coalesce(extract(epoch from finished_at - started_at) * 1000, 0)::bigint as milliseconds, finished_at as last_finished_at,
    (counts ->> 'new')::bigint as new, (counts ->> 'changed')::bigint as changed,
    (counts ->> 'unchanged')::bigint as unchanged, (counts ->> 'filtered')::bigint as filtered,
    (counts ->> 'rejected')::bigint as rejected, (counts ->> 'deleted')::bigint as deleted`;
}

function summed(sql: Sql, parts: Fragment): Fragment {
  return sql`
    select pipeline_id, status, sum(runs)::bigint as runs, sum(milliseconds)::bigint as milliseconds,
      max(last_finished_at) as last_finished_at, sum(new)::bigint as new, sum(changed)::bigint as changed,
      sum(unchanged)::bigint as unchanged, sum(filtered)::bigint as filtered, sum(rejected)::bigint as rejected,
      sum(deleted)::bigint as deleted
    from (${parts}) parts group by pipeline_id, status order by pipeline_id, status`;
}

/** Adds the runs that have ended to the totals, each once. It skips what is locked, so it cannot deadlock with a deletion. */
export async function foldEndedRuns(sql: Sql): Promise<void> {
  await sql`
    with ended as (
      update runs set counted = true where id = any(array(
        select r.id from runs r join pipelines p on p.id = r.pipeline_id where not r.counted and r.finished_at is not null
        limit ${MOST_FOLDED} for no key update of r skip locked for key share of p skip locked))
      returning *
    )
    insert into run_totals as t
      (pipeline_id, status, runs, milliseconds, last_finished_at, new, changed, unchanged, filtered, rejected, deleted)
    ${summed(sql, sql`select ${asTotals(sql)} from ended where kind = 'read'`)}
    on conflict (pipeline_id, status) do update
    set runs = t.runs + excluded.runs, milliseconds = t.milliseconds + excluded.milliseconds,
      last_finished_at = greatest(t.last_finished_at, excluded.last_finished_at),
      new = t.new + excluded.new, changed = t.changed + excluded.changed, unchanged = t.unchanged + excluded.unchanged,
      filtered = t.filtered + excluded.filtered, rejected = t.rejected + excluded.rejected,
      deleted = t.deleted + excluded.deleted`;
}

/** The totals and the few runs that are not in them yet, in one snapshot. */
export function selectRunTotals(sql: Sql, pipelineIds: readonly number[]): Promise<RunTotal[]> {
  const isWanted = sql`pipeline_id = any(${pipelineIds}::int[])`;
  const parts = sql`
    select pipeline_id, status, runs, milliseconds, last_finished_at, new, changed, unchanged, filtered, rejected, deleted
    from run_totals where ${isWanted}
    union all
    select ${asTotals(sql)} from runs
    where not counted and ${isWanted} and kind = 'read'`;
  return sql<RunTotal[]>`${summed(sql, parts)}`;
}

/** The runs of every kind that wait or are running. */
export function selectActiveCounts(
  sql: Sql,
  pipelineIds: readonly number[],
): Promise<Pick<RunTotal, "pipelineId" | "status" | "runs">[]> {
  return sql`
    select pipeline_id, status, count(*) as runs from runs
    where status in ('queued', 'running') and pipeline_id = any(${pipelineIds}::int[])
    group by pipeline_id, status`;
}
