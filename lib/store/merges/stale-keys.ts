import type { Sql } from "../../../db/connect.ts";

const PAGE_KEYS = 2000;

export async function markStale(sql: Sql, mergeId: number, keys: Iterable<string>): Promise<void> {
  await sql`
    insert into merge_stale_keys (merge_id, key) select ${mergeId}, unnest(${[...new Set(keys)]}::text[])
    on conflict do nothing`;
}

/** After a rebuild has made its rows: marks the records of the old output that no row gives any more. */
export async function markOrphansStale(sql: Sql, mergeId: number): Promise<void> {
  await sql`
    insert into merge_stale_keys (merge_id, key)
    select ${mergeId}, record_id from record_versions v
    where pipeline_id = ${mergeId} and replaced_by is null and change <> 'deleted'
      and not exists (select from merge_rows where merge_id = ${mergeId} and key = v.record_id offset 0)
    on conflict do nothing`;
}

export async function selectStaleKeys(sql: Sql, mergeId: number, after: string): Promise<string[]> {
  const rows = await sql<{ key: string }[]>`
    select key from merge_stale_keys where merge_id = ${mergeId} and key > ${after} order by key limit ${PAGE_KEYS}`;
  return rows.map(({ key }) => key);
}

/** Clears the keys after `after`, up to and with `last`. */
export async function clearStale(sql: Sql, mergeId: number, after: string, last: string): Promise<void> {
  await sql`delete from merge_stale_keys where merge_id = ${mergeId} and key > ${after} and key <= ${last}`;
}
