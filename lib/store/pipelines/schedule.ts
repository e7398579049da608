import type { Sql } from "../../../db/connect.ts";
import { nextSlot, type Schedule, withJitter } from "../../interface/schedule.ts";
import { queueRun } from "../runs/queue.ts";
import { PROCESS_LOST } from "../runs/reap.ts";
import { json, onlyRow } from "../values.ts";

/** How long a continuous pipeline waits after its source has failed, unless it is edited meanwhile. */
const REST_AFTER_FAILURE = "1 minute";

interface DuePipeline {
  id: number;
  schedule: Schedule;
  nextSlotAt: Date;
  scheduledRuns: number;
  now: Date;
}

/** Sets or removes a schedule. One that is set already goes on as it was, with its count of runs. */
export async function saveSchedule(sql: Sql, pipelineId: number, schedule: Schedule | null): Promise<void> {
  const { now } = onlyRow(await sql<{ now: Date }[]>`select now()`);
  const slot = schedule && nextSlot(schedule, now);
  await sql`
    update pipelines
    set schedule = ${json(sql, schedule)}, next_slot_at = ${slot}, next_run_at = ${schedule && slot && withJitter(schedule, slot)},
      scheduled_runs = 0, updated_at = now()
    where id = ${pipelineId} and schedule::jsonb is distinct from ${json(sql, schedule)}::jsonb`;
}

/** Queues a run for each schedule that is due. Call it in a transaction: the row lock lets each slot fire once. */
export async function fireDueSchedules(sql: Sql): Promise<void> {
  const due = await sql<DuePipeline[]>`
    select id, schedule, next_slot_at, scheduled_runs, now() from pipelines p
    where next_run_at <= now() and not paused
      and not (schedule -> 'continuous' is not null and exists (
        select from runs where pipeline_id = p.id and status in ('queued', 'running')
        union all
        select from (select * from runs where pipeline_id = p.id order by id desc limit 1) last
        where status = 'failed' and finished_at > greatest(p.updated_at, now() - ${REST_AFTER_FAILURE}::interval)
          and error::text <> ${JSON.stringify(PROCESS_LOST)}))
    order by next_run_at
    for no key update skip locked`;
  for (const { id, schedule, nextSlotAt, scheduledRuns, now } of due) {
    const { isNew } = await queueRun(sql, { pipelineId: id, startedBy: "schedule" });
    const fired = scheduledRuns + (isNew ? 1 : 0);
    const slot = fired >= (schedule.max_runs ?? Number.POSITIVE_INFINITY) ? null : nextSlot(schedule, now, nextSlotAt);
    await sql`
      update pipelines set scheduled_runs = ${fired}, next_slot_at = ${slot}, next_run_at = ${slot && withJitter(schedule, slot)}
      where id = ${id}`;
  }
}
