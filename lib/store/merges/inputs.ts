import type { Sql } from "../../../db/connect.ts";

export interface StoredInput {
  id: number;
  /** Its index in the merge's `inputs`. */
  place: number;
  pipelineId: number;
  pipeline: string;
  cursor: number;
  headSeq: number;
}

export function selectInputs(sql: Sql, mergeId: number): Promise<StoredInput[]> {
  return sql<StoredInput[]>`
    select i.id, i.place, i.pipeline_id, p.name as pipeline, i.cursor, s.head_seq
    from merge_inputs i join pipelines p on p.id = i.pipeline_id join pipeline_states s on s.pipeline_id = p.id
    where i.merge_id = ${mergeId}
    order by i.place`;
}

/** Inputs that are the same as before keep their rows and cursors. */
export async function saveInputs(sql: Sql, mergeId: number, pipelineIds: readonly number[]): Promise<void> {
  const before = await selectInputs(sql, mergeId);
  if (before.map(({ pipelineId }) => pipelineId).join() === pipelineIds.join()) return;
  await sql`delete from merge_inputs where merge_id = ${mergeId}`;
  await sql`
    insert into merge_inputs (merge_id, place, pipeline_id)
    select ${mergeId}, place - 1, id from unnest(${pipelineIds}::int[]) with ordinality as input (id, place)`;
}

export async function saveCursor(sql: Sql, inputId: number, cursor: number): Promise<void> {
  await sql`update merge_inputs set cursor = ${cursor} where id = ${inputId}`;
}

/** The names of the merges that read a pipeline, directly or through other merges. */
export async function selectReaders(sql: Sql, pipelineId: number): Promise<string[]> {
  const rows = await sql<{ name: string }[]>`
    with recursive readers (id) as (
      select merge_id from merge_inputs where pipeline_id = ${pipelineId}
      union
      select i.merge_id from merge_inputs i join readers r on r.id = i.pipeline_id
    )
    select name from pipelines join readers using (id) order by name`;
  return rows.map(({ name }) => name);
}
