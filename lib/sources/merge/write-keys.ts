import type { Sql } from "../../../db/connect.ts";
import type { Issue } from "../../base/errors.ts";
import { resolveLetters } from "../../store/dead-letters/close.ts";
import { readRowsAfter, readRowsOf } from "../../store/merges/rows.ts";
import { clearStale, selectStaleKeys } from "../../store/merges/stale-keys.ts";
import type { Batch } from "../source.ts";
import { type Entity, entitiesOf } from "./entity.ts";
import { MERGE_METADATA } from "./index-input.ts";
import type { MergeSettings } from "./settings.ts";

export interface Output {
  sql: Sql;
  mergeId: number;
  merge: MergeSettings;
  warn(issue: Issue): void;
}

const LOST_ROWS = {
  union:
    "Some duplicates differ from the row that was kept. Set keep to choose which input wins, or drop dedupe to keep them all.",
  join: "An input has differing rows for one key, and only the one written last was used. Give that input collect to keep them all.",
};

export function batchOf({ merge, warn }: Pick<Output, "merge" | "warn">, entities: readonly Entity[]): Batch {
  const sum = (count: (entity: Entity) => number): number =>
    entities.reduce((total, entity) => total + count(entity), 0);
  if (sum(({ differing }) => differing) > 0)
    warn({ code: "MERGE_ROWS_DIFFER", path: "/driver/merge", message: LOST_ROWS[merge.mode] });
  const tallies = {
    total: sum(({ rowCount }) => rowCount),
    written: entities.length,
    duplicates: sum(({ duplicates }) => duplicates),
  };
  return { metadata: MERGE_METADATA, items: entities.map((entity) => entity.toItem()), tallies };
}

/** Writes the record of every key after `afterKey`. */
export async function* writeAllKeys(
  output: Output,
  afterKey: string,
): AsyncGenerator<{ batch: Batch; lastKey: string }> {
  const { sql, mergeId, merge } = output;
  for await (const entities of entitiesOf(merge, readRowsAfter(sql, mergeId, afterKey))) {
    yield { batch: batchOf(output, entities), lastKey: entities.at(-1)?.key ?? afterKey };
  }
}

/** Writes the records of the stale keys, and deletes those that have no row left. */
export async function* writeStaleKeys(output: Output): AsyncGenerator<Batch> {
  const { sql, mergeId, merge } = output;
  for (let after = ""; ; ) {
    const keys = await selectStaleKeys(sql, mergeId, after);
    const [first, last] = [after, keys.at(-1)];
    if (last === undefined) return;
    const gone = new Set(keys);
    for await (const entities of entitiesOf(merge, readRowsOf(sql, mergeId, keys))) {
      const written = entities.map(({ key }) => key);
      for (const key of written) gone.delete(key);
      yield { ...batchOf(output, entities), alsoCommit: (tx) => resolveLetters(tx, mergeId, { recordIds: written }) };
    }
    const deletedIds = [...gone];
    const alsoCommit = (tx: Sql): Promise<void> =>
      resolveLetters(tx, mergeId, { recordIds: deletedIds }).then(() => clearStale(tx, mergeId, first, last));
    yield { metadata: MERGE_METADATA, items: [], deletedIds, alsoCommit };
    after = last;
  }
}
