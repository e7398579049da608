import type { Sql } from "../../../db/connect.ts";
import type { Issue } from "../../base/errors.ts";
import type { Item } from "../../record/item.ts";
import type { Rejected } from "../../record/outcome.ts";
import { type Payload, payloadBytes } from "../../record/payload.ts";
import { jsonText, shortHash } from "../values.ts";
import { type FixColumns, fixOf } from "./select.ts";
import type { DeadLetterStatus } from "./selection.ts";

/** A dead letter whose payload the source has sent again. */
export interface KnownLetter {
  id: number;
  status: DeadLetterStatus;
  fix: Payload | null;
  /** No finished read has gone by without it, so the source is only repeating itself. */
  neverLeft: boolean;
}

/** One bad payload in a batch, however many times it came. */
export interface Rejection {
  hash: string;
  outcome: Rejected;
  status: DeadLetterStatus;
  times: number;
  headSeq: number;
}

const MOST_PATH_CHARACTERS = 400;

/** What makes two dead letters the same one: the payload, and the id if the source gave one. */
export function deadLetterHash({ payload, recordId }: Pick<Item, "payload" | "recordId">): string {
  return shortHash(Buffer.concat([Buffer.from(JSON.stringify([payload.kind, recordId])), payloadBytes(payload)]));
}

/** The first error's code and path, fit for an indexed text column. */
export function groupOf([first]: readonly Issue[]): { code: string; path: string } {
  const path = (first?.path ?? "").slice(0, MOST_PATH_CHARACTERS).toWellFormed().replaceAll("\0", "\ufffd");
  return { code: first?.code ?? "", path };
}

export async function lookUpLetters(
  sql: Sql,
  pipelineId: number,
  hashes: readonly string[],
): Promise<Map<string, KnownLetter>> {
  if (hashes.length === 0) return new Map();
  const rows = await sql<(Omit<KnownLetter, "fix"> & FixColumns & { hash: string })[]>`
    select wanted.hash, d.id, d.status, d.fix_kind, d.fix_bytes,
      d.status = 'superseded' and not exists (
        select from runs r where r.pipeline_id = ${pipelineId} and r.kind = 'read' and r.status = 'succeeded'
          and r.id > (select run_id from batches where id = d.batch_id)
      ) as never_left
    from unnest(${hashes}::text[]) as wanted (hash)
    cross join lateral (
      select id, status, fix_kind, fix_bytes, batch_id from dead_letters
      where pipeline_id = ${pipelineId} and hash >= wanted.hash::uuid and hash <= wanted.hash::uuid
      order by hash limit 1
    ) d`;
  return new Map(
    rows.map((row) => [row.hash, { id: row.id, status: row.status, fix: fixOf(row), neverLeft: row.neverLeft }]),
  );
}

/** Adds dead letters, or counts one more sighting of those that exist. Gives each one's id by its hash. */
export async function saveRejections(
  sql: Sql,
  pipelineId: number,
  batchId: number,
  rejections: readonly Rejection[],
): Promise<Map<string, number>> {
  if (rejections.length === 0) return new Map();
  const column = <Value>(pick: (outcome: Rejected) => Value): Value[] => rejections.map(({ outcome }) => pick(outcome));
  const rows = await sql<{ hash: string; id: number }[]>`
    insert into dead_letters as d
      (pipeline_id, batch_id, hash, status, seen_count, head_seq, kind, bytes, record_id, code, path, errors, position)
    select ${pipelineId}, ${batchId}, hash, status, times, head_seq, kind, bytes, record_id, code, path, errors::json, position::json
    from unnest(
      ${rejections.map(({ hash }) => hash)}::uuid[],
      ${rejections.map(({ status }) => status)}::text[],
      ${rejections.map(({ times }) => times)}::bigint[],
      ${rejections.map(({ headSeq }) => headSeq)}::bigint[],
      ${column(({ payload }) => payload.kind)}::text[],
      ${column(({ payload }) => payloadBytes(payload))}::bytea[],
      ${column(({ recordId }) => recordId ?? null)}::text[],
      ${column(({ errors }) => groupOf(errors).code)}::text[],
      ${column(({ errors }) => groupOf(errors).path)}::text[],
      ${column(({ errors }) => jsonText(errors))}::text[],
      ${column(({ position }) => jsonText(position))}::text[]
    ) as r (hash, status, times, head_seq, kind, bytes, record_id, code, path, errors, position)
    on conflict (pipeline_id, hash) do update
    set seen_count = d.seen_count + excluded.seen_count, batch_id = excluded.batch_id, position = excluded.position,
      status = excluded.status, closed_at = case when excluded.status <> 'open' then d.closed_at end,
      record_id = excluded.record_id, code = excluded.code, path = excluded.path, errors = excluded.errors
    returning encode(uuid_send(hash), 'hex') as hash, id`;
  return new Map(rows.map(({ hash, id }) => [hash, id]));
}
