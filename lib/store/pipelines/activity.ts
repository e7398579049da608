import type { Sql } from "../../../db/connect.ts";

export interface Activity {
  stored: number;
  rejected: number;
}

export interface Period extends Activity {
  from: Date;
}

export async function addActivity(sql: Sql, pipelineId: number, { stored, rejected }: Activity): Promise<void> {
  if (stored + rejected === 0) return;
  await sql`
    insert into hourly_activity as a (pipeline_id, hour, stored, rejected)
    values (${pipelineId}, date_trunc('hour', now(), 'UTC'), ${stored}, ${rejected})
    on conflict (pipeline_id, hour) do update
    set stored = a.stored + excluded.stored, rejected = a.rejected + excluded.rejected`;
}

/** `count` periods of `hours` each, oldest first. The last ends with the present hour. */
export function selectActivity(
  sql: Sql,
  pipelineIds: readonly number[],
  { count, hours }: { count: number; hours: number },
): Promise<Period[]> {
  return sql<Period[]>`
    select period.start as "from", coalesce(sum(a.stored), 0)::bigint as stored, coalesce(sum(a.rejected), 0)::bigint as rejected
    from (
      select date_trunc('hour', now(), 'UTC') + make_interval(hours => 1 - back * ${hours}::int) as start
      from generate_series(1, ${count}::int) back
    ) period
    left join hourly_activity a on a.pipeline_id = any(${pipelineIds}::int[])
      and a.hour >= period.start and a.hour < period.start + make_interval(hours => ${hours}::int)
    group by period.start order by period.start`;
}
