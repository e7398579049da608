import type { Sql } from "../../../db/connect.ts";
import type { FieldType } from "../../record/profile.ts";
import { jsonText } from "../values.ts";

export interface FieldChange {
  kind: "added" | "gone" | "retyped";
  /** A JSON pointer, with `*` for the items of a list. */
  path: string;
  /** Its types, of which null is never one. */
  before: FieldType[];
  after: FieldType[];
}

export interface Drift extends FieldChange {
  id: number;
  runId: number;
  foundAt: Date;
  acceptedBy: string | null;
  acceptedAt: Date | null;
}

/** A change that already waits to be accepted is not noted again, so a field that comes and goes makes two rows. */
export async function insertChanges(
  sql: Sql,
  pipelineId: number,
  runId: number,
  changes: readonly FieldChange[],
): Promise<void> {
  if (changes.length === 0) return;
  await sql`
    insert into drift_changes (pipeline_id, run_id, change)
    select ${pipelineId}, ${runId}, found.change::json from unnest(${changes.map(jsonText)}::text[]) as found (change)
    where found.change not in (
      select change::text from drift_changes where pipeline_id = ${pipelineId} and accepted_at is null)`;
}

/** Oldest first: those of one run, or else those that nobody has accepted. */
export async function selectChanges(
  sql: Sql,
  pipelineId: number,
  runId: number | undefined,
  limit: number,
): Promise<{ items: Drift[]; total: number }> {
  const rows = await sql<(Omit<Drift, keyof FieldChange> & { change: FieldChange; total: number })[]>`
    select id, run_id, change, found_at, accepted_by, accepted_at, count(*) over () as total from drift_changes
    where pipeline_id = ${pipelineId} and ${runId === undefined ? sql`accepted_at is null` : sql`run_id = ${runId}`}
    order by id limit ${limit}`;
  return { items: rows.map(({ change, total: _, ...row }) => ({ ...row, ...change })), total: rows[0]?.total ?? 0 };
}

/** Gives how many it accepted. */
export async function acceptChanges(
  sql: Sql,
  pipelineId: number,
  ids: readonly number[] | undefined,
  by: string,
): Promise<number> {
  const accepted = await sql`
    update drift_changes set accepted_by = ${by}, accepted_at = now()
    where pipeline_id = ${pipelineId} and accepted_at is null ${ids ? sql`and id = any(${ids}::bigint[])` : sql``}`;
  return accepted.count;
}
