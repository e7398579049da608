import type { Sql } from "../../../db/connect.ts";
import type { Issue } from "../../base/errors.ts";
import { type Payload, payloadBytes } from "../../record/payload.ts";
import { jsonText } from "../values.ts";
import { groupOf } from "./reject.ts";
import type { DeadLetterStatus } from "./selection.ts";

export interface Candidate {
  id: number;
  /** The fix that was read for this replay. */
  fix: Payload | null;
  /** The record that it would write, if it passed. */
  recordId: string | null;
}

export interface Standing {
  /** The batch that last saw it, which orders the dead letters of one record. */
  batchId: number;
  /** The record's latest version is newer than this dead letter. */
  isSuperseded: boolean;
}

export interface Verdict {
  id: number;
  status: DeadLetterStatus;
  recordId: string | null;
  errors: Issue[];
}

/**
 * Where each dead letter stands against its record. One that was closed or edited since it was read is left out.
 * A version is newer when the source sent it after the dead letter, or when it came from a later dead letter.
 * One that came from an earlier fix of the same dead letter is not.
 */
export async function loadStandings(
  sql: Sql,
  pipelineId: number,
  candidates: readonly Candidate[],
): Promise<Map<number, Standing>> {
  const rows = await sql<(Standing & { id: number })[]>`
    select d.id, d.batch_id, v.seq is not null and v.dead_letter_id is distinct from d.id and (
        exists (
          select from batches b
          where b.seen @> v.seq and b.pipeline_id = ${pipelineId} and not b.is_replay
            and b.id >= d.batch_id and (b.id > d.batch_id or v.seq > d.head_seq))
        or exists (
          select from dead_letters later where later.id = v.dead_letter_id and (later.batch_id, later.id) > (d.batch_id, d.id))
      ) as is_superseded
    from unnest(
      ${candidates.map(({ id }) => id)}::bigint[],
      ${candidates.map(({ recordId }) => recordId)}::text[],
      ${candidates.map(({ fix }) => fix && payloadBytes(fix))}::bytea[]
    ) as c (id, record_id, fix_bytes)
    cross join lateral (select * from dead_letters where id = c.id limit 1) d
    left join lateral (
      select seq, dead_letter_id from record_versions
      where pipeline_id = ${pipelineId} and record_id = c.record_id
      order by replaced_by desc limit 1
    ) v on true
    where d.status = 'open' and d.fix_bytes is not distinct from c.fix_bytes`;
  return new Map(rows.map(({ id, ...standing }) => [id, standing]));
}

/** Records what a replay made of each dead letter. A second failure updates the same row. */
export async function saveVerdicts(sql: Sql, verdicts: readonly Verdict[]): Promise<void> {
  await sql`
    update dead_letters d
    set status = v.status, closed_at = case when v.status <> 'open' then now() end,
      record_id = v.record_id, code = v.code, path = v.path, errors = v.errors::json
    from unnest(
      ${verdicts.map(({ id }) => id)}::bigint[],
      ${verdicts.map(({ status }) => status)}::text[],
      ${verdicts.map(({ recordId }) => recordId)}::text[],
      ${verdicts.map(({ errors }) => groupOf(errors).code)}::text[],
      ${verdicts.map(({ errors }) => groupOf(errors).path)}::text[],
      ${verdicts.map(({ errors }) => jsonText(errors))}::text[]
    ) as v (id, status, record_id, code, path, errors)
    where d.id = v.id`;
}
