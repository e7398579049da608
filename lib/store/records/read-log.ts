import type { Sql } from "../../../db/connect.ts";
import type { Issue } from "../../base/errors.ts";
import type { Origin } from "../../record/envelope.ts";
import type { Position } from "../../record/item.ts";
import { type Payload, payloadFromData } from "../../record/payload.ts";
import type { Fragment } from "../values.ts";
import type { Change } from "./append.ts";

export interface Version {
  seq: number;
  recordId: string;
  change: Change;
  replacedBy: number | null;
  deadLetterId: number | null;
  /** Null for a deletion. */
  payload: Payload | null;
  position: Position | undefined;
  warnings: Issue[];
  /** The same object for all versions of one batch in one page. */
  origin: Origin;
  runId: number;
  committedAt: Date;
}

interface VersionRow extends Pick<Version, "seq" | "recordId" | "change" | "replacedBy" | "deadLetterId"> {
  batchId: number;
  kind: Payload["kind"] | null;
  data: string;
  position: Position | null;
  warnings: Issue[] | null;
}

type BatchFacts = Pick<Version, "origin" | "runId" | "committedAt">;

export interface VersionQuery {
  /** A condition on `record_versions v`. */
  where: Fragment;
  order: "oldest" | "newest";
  limit: number;
}

const PAGE_ROWS = 2500;
const PAGE_CHARACTERS = 4 * 1024 * 1024;

async function loadBatchFacts(sql: Sql, rows: readonly VersionRow[]): Promise<Map<number, BatchFacts>> {
  const ids = [...new Set(rows.map((row) => row.batchId))];
  const found = await sql<(BatchFacts & { id: number })[]>`
    select id, origin, run_id, committed_at from batches where id = any(${ids}::bigint[])`;
  return new Map(found.map(({ id, ...facts }) => [id, facts]));
}

/** One page of a pipeline's versions. Large payloads make it shorter than the limit, but never empty. */
export async function selectVersions(
  sql: Sql,
  pipelineId: number,
  { where, order, limit }: VersionQuery,
): Promise<Version[]> {
  const bySeq = order === "oldest" ? sql`order by seq` : sql`order by seq desc`;
  const rows = await sql<VersionRow[]>`
    select seq, record_id, change, replaced_by, dead_letter_id, batch_id, kind, payload::text as data, position, warnings
    from (
      select *, sum(size) over (${bySeq} rows unbounded preceding) - size as size_before
      from (select * from record_versions v where pipeline_id = ${pipelineId} and (${where}) ${bySeq} limit ${limit}) page
    ) measured
    where size_before < ${PAGE_CHARACTERS}
    ${bySeq}`;
  if (rows.length === 0) return [];
  const batches = await loadBatchFacts(sql, rows);
  return rows.map(({ seq, recordId, change, replacedBy, deadLetterId, batchId, kind, data, position, warnings }) => {
    const batch = batches.get(batchId);
    if (!batch) throw new Error(`The pipeline was deleted while its records were being read.`);
    const { origin, runId, committedAt } = batch;
    const payload = kind && payloadFromData(kind, data);
    return {
      seq,
      recordId,
      change,
      replacedBy,
      deadLetterId,
      payload,
      position: position ?? undefined,
      warnings: warnings ?? [],
      origin,
      runId,
      committedAt,
    };
  });
}

export function atSeq(sql: Sql, seq: number): Fragment {
  return sql`v.seq = ${seq}`;
}

/** The condition for each id's last version when the log ended at `seq`. It needs no open transaction to hold. */
export function latestAsOf(sql: Sql, seq: number): Fragment {
  return sql`v.seq <= ${seq} and (v.replaced_by is null or v.replaced_by > ${seq})`;
}

/** The same without deletions: the records as they stood then. */
export function currentAsOf(sql: Sql, seq: number): Fragment {
  return sql`${latestAsOf(sql, seq)} and v.change <> 'deleted'`;
}

/** Follows a pipeline's log from just after `after`, a page at a time, through the versions that meet `where`. */
export async function* readLog(
  sql: Sql,
  pipelineId: number,
  after: number,
  where: Fragment,
): AsyncGenerator<Version[]> {
  for (let cursor = after; ; ) {
    const page = await selectVersions(sql, pipelineId, {
      where: sql`v.seq > ${cursor} and (${where})`,
      order: "oldest",
      limit: PAGE_ROWS,
    });
    const last = page.at(-1);
    if (!last) return;
    yield page;
    cursor = last.seq;
  }
}
