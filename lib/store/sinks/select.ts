import type { Sql } from "../../../db/connect.ts";
import type { PlainJson } from "../../record/exact-json.ts";
import { routes } from "./routes.ts";

export interface SinkError {
  code: string;
  message: string;
}

export type SinkDocument = { name: string; kind: string } & Record<string, PlainJson>;

export interface StoredSink {
  id: number;
  companyId: number;
  name: string;
  document: SinkDocument;
  trusted: boolean;
}

export interface SinkState extends StoredSink {
  paused: boolean;
  failingSince: Date | null;
  retryAt: Date | null;
  /** It stays after the sink has recovered. */
  lastError: SinkError | null;
  lastErrorAt: Date | null;
  lastDeliveredAt: Date | null;
  setAside: number;
}

export interface RouteLag {
  sinkId: number;
  pipeline: string;
  cursor: number;
  delivered: number;
  /** The versions that wait. */
  lag: number;
  /** When the oldest of them was stored. */
  waitingSince: Date | null;
}

export function selectSinks(sql: Sql, companyId: number): Promise<SinkState[]> {
  return sql<SinkState[]>`
    select id, company_id, name, document, trusted, paused, failing_since, retry_at, last_error, last_error_at,
      last_delivered_at, (select count(*) from set_aside_versions where sink_id = s.id) as set_aside
    from sinks s where company_id = ${companyId} order by name`;
}

export function selectLags(sql: Sql, companyId: number): Promise<RouteLag[]> {
  return sql<RouteLag[]>`
    select sink_id, pipeline, cursor, delivered, head_seq - cursor as lag, (
      select committed_at from batches where id = (
        select batch_id from record_versions v where v.pipeline_id = r.pipeline_id and v.seq > r.cursor order by seq limit 1)
    ) as waiting_since
    from ${routes(sql)} r where sink_id in (select id from sinks where company_id = ${companyId}) order by pipeline`;
}
