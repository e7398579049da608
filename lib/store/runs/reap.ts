import type { Sql } from "../../../db/connect.ts";
import { json } from "../values.ts";
import type { RunError } from "./select.ts";

/** The first key of the advisory lock that a pipeline's writer holds. The second is the pipeline's id. */
export const WRITER_LOCK = 0x526c5772;

/** A run that has sent no heartbeat for this long is taken for stalled. */
const SILENCE = "20 seconds";

export const PROCESS_LOST: RunError = {
  code: "PROCESS_LOST",
  message:
    "The process that ran this died, stalled or lost the database. All that it committed is kept, and the next run goes on from there.",
};

/**
 * Ends the runs that nobody is working on: those whose writer's connection is gone, and those whose process has
 * stalled, by closing its connection. `liveRunIds` are the caller's own, which may only have been too busy to beat.
 */
export async function reapRuns(sql: Sql, liveRunIds: readonly number[]): Promise<void> {
  const isAlive = sql`(r.heartbeat_at > now() - ${SILENCE}::interval or r.id = any(${liveRunIds}::bigint[]))`;
  await sql`
    select pg_terminate_backend(l.pid, 2000)
    from pg_locks l join pg_stat_activity a using (pid)
    where l.locktype = 'advisory' and l.classid = ${WRITER_LOCK} and l.objsubid = 2 and l.granted
      and a.datname = current_database() and a.application_name = 'rootline writer'
      and a.backend_start < now() - ${SILENCE}::interval
      and not exists (select from runs r where r.pipeline_id = l.objid::int and r.status = 'running' and ${isAlive})`;
  await sql`
    with active as materialized (
      select id, pipeline_id, status, attached and not ${isAlive} as abandoned from runs r
      where status in ('queued', 'running')
    )
    update runs r set status = 'failed', finished_at = now(), error = ${json(sql, PROCESS_LOST)}
    from active
    where r.id = active.id and r.status = active.status and case active.status
      when 'running' then pg_try_advisory_xact_lock(${WRITER_LOCK}, active.pipeline_id)
      else active.abandoned end`;
}
