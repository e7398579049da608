import type { Sql } from "../../../db/connect.ts";
import type { Schedule } from "../../interface/schedule.ts";
import type { PlainJson } from "../../record/exact-json.ts";
import type { Fragment } from "../values.ts";

export interface Pipeline {
  id: number;
  companyId: number;
  name: string;
  /** The interface as it was given. */
  document: { name: string; version: string; [key: string]: PlainJson };
  driverKind: string;
  /** An administrator wrote the driver's settings, so they may reach past the company. */
  trusted: boolean;
  schedule: Schedule | null;
  paused: boolean;
  nextRunAt: Date | null;
  createdAt: Date;
  updatedAt: Date;
  /** The number of the newest version in its log. */
  headSeq: number;
  recordCount: number;
  openDeadLetters: number;
}

function selectWhere(sql: Sql, condition: Fragment): Promise<Pipeline[]> {
  return sql<Pipeline[]>`
    select p.id, p.company_id, p.name, p.document, p.driver_kind, p.trusted, p.schedule, p.paused,
      case when not p.paused then p.next_run_at end as next_run_at, p.created_at, p.updated_at,
      s.head_seq, s.record_count, s.open_dead_letters
    from pipelines p join pipeline_states s on s.pipeline_id = p.id
    where ${condition}
    order by p.name`;
}

export function selectPipelines(sql: Sql, companyId: number): Promise<Pipeline[]> {
  return selectWhere(sql, sql`p.company_id = ${companyId}`);
}

export async function findPipeline(sql: Sql, companyId: number, name: string): Promise<Pipeline | undefined> {
  return (await selectWhere(sql, sql`p.company_id = ${companyId} and p.name = ${name}`))[0];
}

export async function findPipelineById(sql: Sql, id: number): Promise<Pipeline | undefined> {
  return (await selectWhere(sql, sql`p.id = ${id}`))[0];
}
