import type { Sql } from "../../../db/connect.ts";
import { json, onlyRow } from "../values.ts";
import type { Pipeline } from "./select.ts";

/** Adds the pipeline, or gives the one of that name a new interface. Returns its id. */
export async function savePipeline(
  sql: Sql,
  {
    companyId,
    name,
    document,
    driverKind,
    trusted,
  }: Pick<Pipeline, "companyId" | "name" | "document" | "driverKind" | "trusted">,
): Promise<number> {
  const rows = await sql<{ id: number }[]>`
    with saved as (
      insert into pipelines as p (company_id, name, document, driver_kind, trusted)
      values (${companyId}, ${name}, ${json(sql, document)}, ${driverKind}, ${trusted})
      on conflict (company_id, name) do update
      set document = excluded.document, driver_kind = excluded.driver_kind, trusted = excluded.trusted,
        updated_at = case when p.document::text = excluded.document::text then p.updated_at else now() end
      returning id, xmax = 0 as is_new
    ), state as (
      insert into pipeline_states (pipeline_id) select id from saved where is_new
    )
    select id from saved`;
  return onlyRow(rows).id;
}

export async function setPaused(sql: Sql, pipelineId: number, paused: boolean): Promise<void> {
  await sql`update pipelines set paused = ${paused} where id = ${pipelineId}`;
}
