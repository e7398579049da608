import type { Sql } from "../../../db/connect.ts";
import { zeroCounts } from "../../record/counts.ts";
import type { DeadLetterSelection } from "../dead-letters/selection.ts";
import { json, onlyRow } from "../values.ts";
import type { Run } from "./select.ts";

/** Runners listen here, to start a run without waiting for their next look. */
export const RUNS_CHANNEL = "rootline_runs";

export interface QueuedRun {
  id: number;
  /** False when a read was waiting already, which then serves this request too. */
  isNew: boolean;
}

export interface RunRequest {
  pipelineId: number;
  startedBy: string;
  /** The default is a replay when there is a selection, and else a read. */
  kind?: Run["kind"];
  selection?: DeadLetterSelection;
  attached?: boolean;
  /** Each upload gets a read of its own, so that none is passed over. */
  uploadId?: number;
}

export async function wakeRunners(sql: Sql): Promise<void> {
  await sql`select pg_notify(${RUNS_CHANNEL}, '')`;
}

export async function queueRun(
  sql: Sql,
  { pipelineId, startedBy, selection, kind = selection ? "replay" : "read", attached = false, uploadId }: RunRequest,
): Promise<QueuedRun> {
  const rows = await sql<QueuedRun[]>`
    insert into runs as r (pipeline_id, kind, started_by, selection, attached, upload_id, counts)
    values (${pipelineId}, ${kind}, ${startedBy}, ${json(sql, selection)}, ${attached}, ${uploadId ?? null},
      ${json(sql, zeroCounts())})
    on conflict (pipeline_id) where status = 'queued' and kind = 'read' and not attached and upload_id is null
    do update set queued_at = r.queued_at
    returning id, xmax = 0 as is_new`;
  await wakeRunners(sql);
  return onlyRow(rows);
}

/** For each pipeline that is not running, the run that has waited longest, unless its own process will start it. */
export async function selectStartableRuns(sql: Sql): Promise<number[]> {
  const rows = await sql<{ id: number }[]>`
    select id from (
      select distinct on (pipeline_id) id, status, attached from runs
      where status in ('queued', 'running')
      order by pipeline_id, status = 'running' desc, id
    ) first
    where status = 'queued' and not attached
    order by id`;
  return rows.map(({ id }) => id);
}
