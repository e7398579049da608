import type { Sql } from "../../../db/connect.ts";
import { json } from "../values.ts";

export type Trouble = "failed" | "overdue" | "drifted";

/** What the company has been told is wrong, by pipeline. */
export async function selectTroubles(sql: Sql, companyId: number): Promise<Map<number, Trouble[]>> {
  const rows = await sql<{ pipelineId: number; troubles: Trouble[] }[]>`
    select pipeline_id, troubles from alert_states where company_id = ${companyId}`;
  return new Map(rows.map(({ pipelineId, troubles }) => [pipelineId, troubles]));
}

export async function saveTroubles(sql: Sql, pipelineId: number, troubles: readonly Trouble[]): Promise<void> {
  await sql`
    insert into alert_states (pipeline_id, company_id, troubles)
    select id, company_id, ${json(sql, troubles)} from pipelines where id = ${pipelineId}
    on conflict (pipeline_id) do update set troubles = excluded.troubles`;
}
