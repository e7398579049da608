import type { Sql } from "../../../db/connect.ts";
import { contentHash, type Payload, payloadFromData } from "../../record/payload.ts";

/** A record's latest version, as far as a batch needs it. */
export interface Latest {
  seq: number;
  /** Of the raw text. Null when the record is deleted. */
  hash: string | null;
  /** Where its row lies. It holds until the transaction ends, since only the writer updates the log. */
  rowId: string;
}

/** The latest version of each of these ids that has one. */
export async function lookUpLatest(sql: Sql, pipelineId: number, ids: readonly string[]): Promise<Map<string, Latest>> {
  const rows = await sql`
    select wanted.place::int, v.seq, encode(uuid_send(v.hash), 'hex'), v.ctid::text
    from unnest(${ids}::text[]) with ordinality as wanted (id, place)
    cross join lateral (
      select seq, hash, ctid from record_versions
      where pipeline_id = ${pipelineId} and record_id = wanted.id
      order by replaced_by desc limit 1
    ) v`.values();
  const latest = new Map<string, Latest>();
  for (const [place, seq, hash, rowId] of rows) latest.set(ids[place - 1] ?? "", { seq, hash, rowId });
  return latest;
}

/** Tells payloads apart by kind and content, but not by key order or white space. */
export function contentKey(payload: Payload): string {
  return payload.kind + contentHash(payload);
}

/** The content keys of stored versions, by log number. Few payloads are held at a time, as they may be large. */
export async function loadContentKeys(sql: Sql, rowIds: readonly string[]): Promise<Map<number, string>> {
  const keys = new Map<number, string>();
  if (rowIds.length === 0) return keys;
  await sql<{ seq: number; kind: Payload["kind"]; data: string }[]>`
    select seq, kind, payload::text as data from record_versions where ctid = any(${rowIds}::text[]::tid[])
  `.forEach(({ seq, kind, data }) => {
    keys.set(seq, contentKey(payloadFromData(kind, data)));
  });
  return keys;
}
