import type { Sql } from "../../../db/connect.ts";
import type { Fragment } from "../values.ts";

/** A subquery with a row for each sink and each pipeline that it follows. */
export function routes(sql: Sql): Fragment {
  return sql`(
    select s.id as sink_id, p.id as pipeline_id, p.name as pipeline, st.head_seq,
      coalesce(c.cursor, 0) as cursor, coalesce(c.delivered, 0) as delivered
    from sinks s
    join pipelines p on p.company_id = s.company_id and (s.route = '{}' or p.name = any(s.route))
    join pipeline_states st on st.pipeline_id = p.id
    left join sink_cursors c on c.sink_id = s.id and c.pipeline_id = p.id)`;
}

export interface Route {
  pipelineId: number;
  pipeline: string;
  cursor: number;
  headSeq: number;
  /** Someone asked for a set-aside version to be sent again. */
  hasRetries: boolean;
}

/** The condition for a row `r` of `routes` with a set-aside version to send again. */
export function hasRetries(sql: Sql): Fragment {
  return sql`exists (
    select from set_aside_versions a where a.sink_id = r.sink_id and a.pipeline_id = r.pipeline_id and a.retrying)`;
}

export function selectRoutes(sql: Sql, sinkId: number): Promise<Route[]> {
  return sql<Route[]>`
    select pipeline_id, pipeline, cursor, head_seq, ${hasRetries(sql)} as has_retries
    from ${routes(sql)} r where sink_id = ${sinkId} order by pipeline_id`;
}
