import type { Sql } from "../../../db/connect.ts";
import type { PlainJson } from "../../record/exact-json.ts";
import { WRITER_LOCK } from "../runs/reap.ts";
import { json, onlyRow } from "../values.ts";

export async function loadCheckpoint(sql: Sql, pipelineId: number): Promise<PlainJson> {
  return onlyRow(
    await sql<{ checkpoint: PlainJson }[]>`select checkpoint from pipeline_states where pipeline_id = ${pipelineId}`,
  ).checkpoint;
}

/** False while the pipeline has a writer, whose next commit would undo this. Call it in a transaction. */
export async function saveCheckpoint(sql: Sql, pipelineId: number, checkpoint: unknown): Promise<boolean> {
  const { locked } = onlyRow(
    await sql<{ locked: boolean }[]>`select pg_try_advisory_xact_lock(${WRITER_LOCK}, ${pipelineId}) as locked`,
  );
  if (locked)
    await sql`update pipeline_states set checkpoint = ${json(sql, checkpoint)} where pipeline_id = ${pipelineId}`;
  return locked;
}
