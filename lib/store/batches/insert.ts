import type { Sql } from "../../../db/connect.ts";
import type { Origin } from "../../record/envelope.ts";
import { json, numberSet, onlyRow } from "../values.ts";

export interface BatchRow {
  id: number;
  pipelineId: number;
  runId: number;
  isReplay: boolean;
  origin: Origin;
  fingerprint: string | undefined;
  /** The log numbers of the versions that it wrote or found unchanged. */
  seen: number[];
  /** The ids of its dead letters. */
  rejected: number[];
}

/** A batch's dead letters name it before its own row, which lists them, can be written. */
export async function nextBatchId(sql: Sql): Promise<number> {
  return onlyRow(await sql<{ id: number }[]>`select nextval('batches_id_seq') as id`).id;
}

/** A batch that saw nothing gets no row. */
export async function insertBatch(sql: Sql, batch: BatchRow): Promise<void> {
  if (batch.seen.length + batch.rejected.length === 0) return;
  await sql`
    insert into batches (id, pipeline_id, run_id, is_replay, origin, fingerprint, seen, rejected)
    overriding system value
    values (${batch.id}, ${batch.pipelineId}, ${batch.runId}, ${batch.isReplay}, ${json(sql, batch.origin)},
      ${batch.fingerprint ?? null},
      ${numberSet(batch.seen)}::text::int8multirange, ${numberSet(batch.rejected)}::text::int8multirange)`;
}
