import type { Sql } from "../../../db/connect.ts";
import { selectVersions, type Version } from "../records/read-log.ts";
import type { Fragment } from "../values.ts";
import type { SinkError } from "./select.ts";

export interface SetAside {
  id: number;
  pipeline: string;
  recordId: string;
  seq: number;
  error: SinkError;
  refusedAt: Date;
  retrying: boolean;
  /** The sink has since come to a newer version of the record, so a retry drops this one. */
  superseded: boolean;
}

/** Newest first, from just below the id `before`. */
export function selectSetAside(sql: Sql, sinkId: number, limit: number, before?: number): Promise<SetAside[]> {
  return sql<SetAside[]>`
    select a.id, p.name as pipeline, a.record_id, a.seq, error, refused_at, retrying,
      coalesce(v.replaced_by <= c.cursor, false) as superseded
    from set_aside_versions a
    join pipelines p on p.id = a.pipeline_id
    join sink_cursors c on (c.sink_id, c.pipeline_id) = (a.sink_id, a.pipeline_id)
    join record_versions v on (v.pipeline_id, v.seq) = (a.pipeline_id, a.seq)
    where a.sink_id = ${sinkId} ${before === undefined ? sql`` : sql`and a.id < ${before}`}
    order by a.id desc limit ${limit}`;
}

function chosen(sql: Sql, sinkId: number, ids: number[] | undefined): Fragment {
  return sql`sink_id = ${sinkId} ${ids === undefined ? sql`` : sql`and id = any(${ids}::bigint[])`}`;
}

/** Without `ids` it takes all. Gives their number. */
export async function markForRetry(sql: Sql, sinkId: number, ids?: number[]): Promise<number> {
  await sql`update sinks set retry_at = null where id = ${sinkId}`;
  return (await sql`update set_aside_versions set retrying = true where ${chosen(sql, sinkId, ids)}`).count;
}

export async function deleteSetAside(sql: Sql, sinkId: number, ids?: number[]): Promise<number> {
  return (await sql`delete from set_aside_versions where ${chosen(sql, sinkId, ids)}`).count;
}

/** The oldest of the versions that are to be sent again. */
export function selectRetries(sql: Sql, sinkId: number, pipelineId: number, limit: number): Promise<Version[]> {
  const where = sql`v.seq = any(array(
    select seq from set_aside_versions where sink_id = ${sinkId} and pipeline_id = ${pipelineId} and retrying
    order by seq limit ${limit}))`;
  return selectVersions(sql, pipelineId, { where, order: "oldest", limit });
}
