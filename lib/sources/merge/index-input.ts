import type { Sql } from "../../../db/connect.ts";
import type { Item, Metadata } from "../../record/item.ts";
import { isNestedTooDeep } from "../../record/json-text.ts";
import type { Payload } from "../../record/payload.ts";
import { resolveLetters } from "../../store/dead-letters/close.ts";
import { deadLetterHash, lookUpLetters } from "../../store/dead-letters/reject.ts";
import type { StoredInput } from "../../store/merges/inputs.ts";
import { addRows, type IndexedRecord, removeRows } from "../../store/merges/rows.ts";
import { markStale } from "../../store/merges/stale-keys.ts";
import type { Version } from "../../store/records/read-log.ts";
import type { Batch } from "../source.ts";
import type { RowMaker, Rows } from "./rows.ts";

export const MERGE_METADATA: Metadata = {
  content_type: "application/json",
  filename: null,
  source_details: { source_type: "merge", locator: null },
};

export interface Input extends StoredInput {
  maker: RowMaker;
}

export interface IndexOptions {
  sql: Sql;
  mergeId: number;
  /** A rebuild starts with no rows and writes every key afterwards, so it neither removes rows nor marks keys. */
  isRebuild: boolean;
  /** The dead letters being replayed, whose fixes count although they are still open. */
  replaying?: ReadonlySet<number>;
}

interface Failure {
  record: IndexedRecord;
  item: Item;
  hash: string;
  tabular: boolean;
}

async function tryFix(maker: RowMaker, { record, tabular }: Failure, fix: Payload): Promise<Rows | undefined> {
  if (fix.kind !== "Json" || isNestedTooDeep(fix.text)) return undefined;
  return maker.rowsOf(record.recordId, fix, tabular).catch(() => undefined);
}

/** Puts people's fixes in the place of the records that failed, and gives the failures that remain. */
async function applyFixes(
  { sql, mergeId, replaying }: IndexOptions,
  maker: RowMaker,
  failures: Failure[],
): Promise<Failure[]> {
  const letters = await lookUpLetters(
    sql,
    mergeId,
    failures.map(({ hash }) => hash),
  );
  const remaining: Failure[] = [];
  for (const failure of failures) {
    const letter = letters.get(failure.hash);
    const isInForce = letter?.status === "resolved" || (letter && replaying?.has(letter.id));
    const fixed = isInForce && letter.fix ? await tryFix(maker, failure, letter.fix) : undefined;
    if (fixed?.errors.length === 0) failure.record.rows = fixed.rows;
    else remaining.push({ ...failure, item: { ...failure.item, errors: fixed?.errors ?? failure.item.errors } });
  }
  return remaining;
}

/**
 * The batch that brings a merge's rows in line with these latest versions of an input's records.
 * Its only items are the records that become dead letters.
 */
export async function indexVersions(
  options: IndexOptions,
  input: Input,
  versions: readonly Version[],
): Promise<Required<Pick<Batch, "alsoCommit">> & Batch> {
  const { mergeId, isRebuild } = options;
  const records: IndexedRecord[] = [];
  const failures: Failure[] = [];
  for (const { recordId, seq, payload, origin } of versions) {
    if (!payload) continue;
    const tabular = origin.metadata.tabular === true;
    const { rows, errors } = await input.maker.rowsOf(recordId, payload, tabular);
    const record: IndexedRecord = { recordId, seq, rows, deadLetterHash: undefined };
    records.push(record);
    if (errors.length === 0) continue;
    const item = input.maker.rejectedItem(recordId, payload, errors);
    record.deadLetterHash = deadLetterHash(item);
    failures.push({ record, item, hash: record.deadLetterHash, tabular });
  }
  const rejected = await applyFixes(options, input.maker, failures);

  async function alsoCommit(sql: Sql): Promise<void> {
    const removed = isRebuild
      ? []
      : await removeRows(
          sql,
          input.id,
          versions.map(({ recordId }) => recordId),
        );
    await addRows(sql, mergeId, input, records);
    if (isRebuild) return;
    await resolveLetters(sql, mergeId, { hashes: removed.flatMap((row) => row.deadLetterHash ?? []) });
    await markStale(
      sql,
      mergeId,
      [...removed, ...records.flatMap(({ rows }) => rows)].flatMap(({ key }) => key ?? []),
    );
  }
  return { metadata: MERGE_METADATA, items: rejected.map(({ item }) => item), alsoCommit };
}
