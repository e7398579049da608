import type { Sql } from "../../../db/connect.ts";
import { type Payload, payloadData, payloadFromData } from "../../record/payload.ts";
import { copyIn } from "../copy.ts";
import type { CopyCells } from "../copy-cells.ts";
import type { Fragment } from "../values.ts";
import type { StoredInput } from "./inputs.ts";

export interface MergeRow {
  key: string;
  /** The index of its input. */
  input: number;
  recordId: string;
  seq: number;
  part: number;
  size: number;
  payload: Payload;
}

/** What one input record gives now. */
export interface IndexedRecord {
  recordId: string;
  seq: number;
  rows: Pick<MergeRow, "key" | "part" | "payload">[];
  deadLetterHash: string | undefined;
}

export interface RemovedRow {
  key: string | null;
  deadLetterHash: string | null;
}

const COLUMNS = [
  "merge_id",
  "input_id",
  "place",
  "record_id",
  "seq",
  "part",
  "size",
  "key",
  "kind",
  "payload",
  "dead_letter_hash",
];

/** A larger page would outlive the garbage collector's young generation. */
const PAGE_ROWS = 4000;
const PAGE_CHARACTERS = 4 * 1024 * 1024;

export function removeRows(sql: Sql, inputId: number, recordIds: readonly string[]): Promise<RemovedRow[]> {
  return sql<RemovedRow[]>`
    delete from merge_rows where ctid = any(array(
      select r.ctid from unnest(${recordIds}::text[]) as wanted (id)
      cross join lateral (select ctid from merge_rows where input_id = ${inputId} and record_id = wanted.id offset 0) r))
    returning key, encode(uuid_send(dead_letter_hash), 'hex') as dead_letter_hash`;
}

export async function addRows(
  sql: Sql,
  mergeId: number,
  input: StoredInput,
  records: readonly IndexedRecord[],
): Promise<void> {
  const start = (cells: CopyCells, { recordId, seq }: IndexedRecord): CopyCells =>
    cells.startRow(COLUMNS.length).integer(mergeId).integer(input.id).integer(input.place).text(recordId).bigint(seq);
  await copyIn(sql`copy merge_rows (${sql(COLUMNS)}) from stdin binary`, records, (cells, record) => {
    const { rows, deadLetterHash } = record;
    if (deadLetterHash) start(cells, record).integer(0).integer(0).null().null().null().uuid(deadLetterHash);
    for (const { key, part, payload } of rows) {
      const data = payloadData(payload);
      start(cells, record).integer(part).integer(data.length).text(key).text(payload.kind).text(data).null();
    }
  });
}

/** The rows that `from` gives, in key order, a page at a time. `from` gets the condition that starts a page. */
async function* readPages(
  sql: Sql,
  afterKey: string,
  from: (isAfter: Fragment, lastKey: string) => Fragment,
): AsyncGenerator<MergeRow[]> {
  const order = sql`order by key, place, seq, part`;
  let [isAfter, lastKey] = [sql`key > ${afterKey}`, afterKey];
  for (;;) {
    const found = await sql`
      select key, place, record_id, seq, part, size, kind, payload::text
      from (
        select *, sum(size) over (${order} rows unbounded preceding) - size as size_before
        from (${from(isAfter, lastKey)} ${order} limit ${PAGE_ROWS}) page
      ) measured
      where size_before < ${PAGE_CHARACTERS}
      ${order}`.values();
    const rows = found.map(
      ([key, input, recordId, seq, part, size, kind, data]): MergeRow => ({
        key,
        input,
        recordId,
        seq,
        part,
        size,
        payload: payloadFromData(kind, data),
      }),
    );
    const last = rows.at(-1);
    if (!last) return;
    yield rows;
    [isAfter, lastKey] = [
      sql`(key, place, seq, part) > (${last.key}, ${last.input}, ${last.seq}, ${last.part})`,
      last.key,
    ];
  }
}

export function readRowsAfter(sql: Sql, mergeId: number, afterKey: string): AsyncGenerator<MergeRow[]> {
  return readPages(
    sql,
    afterKey,
    (isAfter) => sql`select * from merge_rows where merge_id = ${mergeId} and ${isAfter}`,
  );
}

export function readRowsOf(sql: Sql, mergeId: number, keys: readonly string[]): AsyncGenerator<MergeRow[]> {
  return readPages(
    sql,
    "",
    (isAfter, lastKey) => sql`
      select r.* from unnest(${keys}::text[]) as wanted (wanted_key)
      cross join lateral (
        select * from merge_rows where merge_id = ${mergeId} and key = wanted_key and ${isAfter}
        order by place, seq, part limit ${PAGE_ROWS}
      ) r
      where wanted_key collate "C" >= ${lastKey}`,
  );
}

export async function clearRows(sql: Sql, mergeId: number): Promise<void> {
  await sql`delete from merge_rows where merge_id = ${mergeId}`;
  await sql`delete from merge_stale_keys where merge_id = ${mergeId}`;
}
