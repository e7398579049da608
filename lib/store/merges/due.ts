import type { Sql } from "../../../db/connect.ts";
import { queueRun } from "../runs/queue.ts";

/** How long a merge waits after a run that did not succeed, and at most for its inputs' runs to end. */
const PATIENCE = "30 seconds";

/** The wait after a run whose process or connection ended, which says nothing against the merge. */
const PAUSE = "2 seconds";
// Matched as text, since `->>` fails on an error that quotes a NUL.
const CUT_SHORT = '^[{]"code":"(PROCESS_LOST|RUNNER_STOPPED)"';

/**
 * Queues a run for each merge whose inputs or definition have changed. Call it in a transaction. It waits only for
 * the runs that were asked for before the change, since inputs on short schedules may never all be at rest.
 */
export async function queueDueMerges(sql: Sql): Promise<void> {
  const due = await sql<{ id: number }[]>`
    select m.id from pipelines m
    left join lateral (select status, queued_at, finished_at, error from runs where pipeline_id = m.id order by id desc limit 1) last on true
    cross join lateral (
      select bool_or(s.head_seq > i.cursor) as changed, min(b.committed_at) as changed_at
      from merge_inputs i join pipeline_states s using (pipeline_id)
      left join record_versions v on v.pipeline_id = i.pipeline_id and v.seq = i.cursor + 1
      left join batches b on b.id = v.batch_id
      where i.merge_id = m.id
    ) unread
    cross join lateral (
      select exists (
        select from merge_inputs i join pipelines p on p.id = i.pipeline_id join runs r on r.pipeline_id = p.id
        where i.merge_id = m.id and r.status in ('queued', 'running') and p.schedule -> 'continuous' is null
          and (last.status is null or r.queued_at <= unread.changed_at)
      ) as busy
    ) inputs
    where m.driver_kind = 'merge' and not m.paused
      and not exists (select from runs where pipeline_id = m.id and status in ('queued', 'running'))
      and case
        when last.status is null then not inputs.busy or m.updated_at < now() - ${PATIENCE}::interval
        when last.queued_at < m.updated_at then true
        when last.error::text ~ ${CUT_SHORT} then last.finished_at < now() - ${PAUSE}::interval
        when last.status <> 'succeeded' then last.finished_at < now() - ${PATIENCE}::interval
        else unread.changed and (not inputs.busy or unread.changed_at < now() - ${PATIENCE}::interval)
      end
    for no key update of m skip locked`;
  for (const { id } of due) await queueRun(sql, { pipelineId: id, startedBy: "input change" });
}
