import type { RetentionLimits } from "../../interface/retention.ts";
import { lastSeqBefore } from "../records/stored-before.ts";
import { routes } from "../sinks/routes.ts";
import { onlyRow } from "../values.ts";
import { ago, STEP_ROWS, type Sweep } from "./sweep.ts";

/** An export reads the log as it stood when it began, and holds no transaction open. */
const EXPORT_GRACE = "1h";

/** Removes earlier versions whose successors every sink and merge has read. */
export async function removeVersions(sweep: Sweep, { max_age, max_count }: RetentionLimits): Promise<number> {
  const { sql, pipelineId, mayGoOn } = sweep;
  const id = sql`${pipelineId}::int`;
  const { settled, old } = onlyRow(
    await sql<{ settled: number; old: number }[]>`
      select ${lastSeqBefore(sql, id, ago(sql, EXPORT_GRACE))} as settled, ${lastSeqBefore(sql, id, ago(sql, max_age))} as old`,
  );
  // Read anew in each step, since a sink may be added or rewound at any time.
  const readByAll = sql`least(${settled}::bigint,
    (select min(cursor) from ${routes(sql)} r where r.pipeline_id = ${id}),
    (select min(cursor) from merge_inputs where pipeline_id = ${id}))`;
  const isBeyondCount = sql`exists (
    select from record_versions newer
    where newer.pipeline_id = ${id} and newer.record_id = v.record_id and newer.replaced_by > v.replaced_by
    offset ${(max_count ?? 1) - 1})`;

  let total = 0;
  const end = max_count === undefined ? Math.min(settled, old) : settled;
  for (let after: number | null = 0; after !== null && after < end && (await mayGoOn()); ) {
    const step: { last: number | null; removed: number } = onlyRow(
      await sql<{ last: number | null; removed: number }[]>`
        with step as (
          select max(seq) as last from (
            select seq from record_versions where pipeline_id = ${id} and seq > ${after} order by seq limit ${STEP_ROWS}) page
        ), gone as (
          delete from record_versions v
          where pipeline_id = ${id} and seq > ${after} and seq <= (select last from step)
            and replaced_by <= (select ${readByAll})
            and (replaced_by <= ${old} or ${max_count === undefined ? sql`false` : isBeyondCount})
            and not exists (select from set_aside_versions a where (a.pipeline_id, a.seq) = (v.pipeline_id, v.seq))
          returning 1)
        select last, (select count(*) from gone) as removed from step`,
    );
    total += step.removed;
    after = step.last;
  }
  return total;
}
