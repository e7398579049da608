import type { Sql } from "../../../db/connect.ts";
import type { Issue } from "../../base/errors.ts";
import type { Origin } from "../../record/envelope.ts";
import type { Position } from "../../record/item.ts";
import { type Payload, payloadFromBytes } from "../../record/payload.ts";
import { type DeadLetterSelection, type DeadLetterStatus, selected } from "./selection.ts";

export interface DeadLetter {
  id: number;
  status: DeadLetterStatus;
  /** As the source sent it. */
  payload: Payload;
  /** A person's correction, which a replay takes in its place. */
  fix: Payload | null;
  recordId: string | null;
  errors: Issue[];
  position: Position | undefined;
  origin: Origin;
  seenCount: number;
  firstSeenAt: Date;
  lastSeenAt: Date;
  lastRunId: number;
  closedAt: Date | null;
}

export interface FixColumns {
  fixKind: Payload["kind"] | null;
  fixBytes: Buffer | null;
}

interface Row extends Omit<DeadLetter, "payload" | "fix" | "position">, FixColumns {
  kind: Payload["kind"];
  bytes: Buffer;
  position: Position | null;
}

const PAGE_ROWS = 2000;
const PAGE_BYTES = 4 * 1024 * 1024;

export function fixOf({ fixKind, fixBytes }: FixColumns): Payload | null {
  return fixKind && fixBytes && payloadFromBytes(fixKind, fixBytes);
}

/** One page, oldest first. Large payloads make it shorter than the limit, but never empty. */
export async function selectDeadLetters(
  sql: Sql,
  pipelineId: number,
  selection: DeadLetterSelection,
  { after = 0, limit }: { after?: number; limit: number },
): Promise<DeadLetter[]> {
  const rows = await sql<Row[]>`
    select d.id, d.status, d.kind, d.bytes, d.fix_kind, d.fix_bytes, d.record_id, d.errors, d.position, d.seen_count,
      d.first_seen_at, d.closed_at, b.origin, b.committed_at as last_seen_at, b.run_id as last_run_id
    from (
      select *, sum(length(bytes)) over (order by id) - length(bytes) as size_before
      from (
        select * from dead_letters d where ${selected(sql, pipelineId, selection)} and d.id > ${after}
        order by d.id limit ${limit}
      ) page
    ) d
    join batches b on b.id = d.batch_id
    where size_before < ${PAGE_BYTES}
    order by d.id`;
  return rows.map(({ kind, bytes, fixKind, fixBytes, position, ...letter }) => ({
    ...letter,
    payload: payloadFromBytes(kind, bytes),
    fix: fixOf({ fixKind, fixBytes }),
    position: position ?? undefined,
  }));
}

/** The whole selection, a page at a time. */
export async function* readDeadLetters(
  sql: Sql,
  pipelineId: number,
  selection: DeadLetterSelection,
): AsyncGenerator<DeadLetter[]> {
  for (let after = 0; ; ) {
    const page = await selectDeadLetters(sql, pipelineId, selection, { after, limit: PAGE_ROWS });
    const last = page.at(-1);
    if (!last) return;
    yield page;
    after = last.id;
  }
}
