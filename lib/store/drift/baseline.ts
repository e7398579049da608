import type { Sql } from "../../../db/connect.ts";
import { json } from "../values.ts";

export interface Baseline {
  /** A hash of the rules that decide which records and fields are seen. */
  view: string;
  /** False until a first read has ended. Till then nothing counts as a change. */
  stands: boolean;
  /** The tree of fields, as JSON text. */
  fields: string;
}

export async function loadBaseline(sql: Sql, pipelineId: number): Promise<Baseline | undefined> {
  const [row] = await sql<{ baseline: Baseline }[]>`
    select baseline from field_baselines where pipeline_id = ${pipelineId}`;
  return row?.baseline;
}

export async function saveBaseline(sql: Sql, pipelineId: number, baseline: Baseline): Promise<void> {
  await sql`
    insert into field_baselines (pipeline_id, baseline) values (${pipelineId}, ${json(sql, baseline)})
    on conflict (pipeline_id) do update set baseline = excluded.baseline`;
}
