import type { Sql } from "../../../db/connect.ts";
import { queueRun } from "../runs/queue.ts";

/** How long a merge waits after a run that did not succeed, and at most for its inputs' runs to end. */
const PATIENCE = "30 seconds";

/** The wait after a run whose process or connection ended, which says nothing against the merge. */
const PAUSE = "2 seconds";
// Matched as text, since `->>` fails on an error that quotes a NUL.
const CUT_SHORT = '^[{]"code":"(PROCESS_LOST|RUNNER_STOPPED)"';

/** Queues a run for each merge whose inputs or definition have changed. Call it in a transaction. */
export async function queueDueMerges(sql: Sql): Promise<void> {
  const due = await sql<{ id: number }[]>`
    select m.id from pipelines m
    left join lateral (select status, queued_at, finished_at, error from runs where pipeline_id = m.id order by id desc limit 1) last on true
    cross join lateral (
      select bool_or(s.head_seq > i.cursor) as changed, bool_or(exists (
        select from runs r
        where r.pipeline_id = p.id and r.status in ('queued', 'running') and p.schedule -> 'continuous' is null
      )) as busy
      from merge_inputs i join pipelines p on p.id = i.pipeline_id join pipeline_states s on s.pipeline_id = p.id
      where i.merge_id = m.id
    ) inputs
    where m.driver_kind = 'merge' and not m.paused
      and not exists (select from runs where pipeline_id = m.id and status in ('queued', 'running'))
      and case
        when last.status is null then not inputs.busy or m.updated_at < now() - ${PATIENCE}::interval
        when last.queued_at < m.updated_at then true
        when last.error::text ~ ${CUT_SHORT} then last.finished_at < now() - ${PAUSE}::interval
        when last.status <> 'succeeded' then last.finished_at < now() - ${PATIENCE}::interval
        else inputs.changed and (not inputs.busy or exists (
          select from merge_inputs i
          join record_versions v on v.pipeline_id = i.pipeline_id and v.seq = i.cursor + 1
          join batches b on b.id = v.batch_id
          where i.merge_id = m.id and b.committed_at < now() - ${PATIENCE}::interval))
      end
    for no key update of m skip locked`;
  for (const { id } of due) await queueRun(sql, { pipelineId: id, startedBy: "input change" });
}
