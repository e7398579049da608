import type { Sql } from "../../../db/connect.ts";
import { resolveLetters } from "../../store/dead-letters/close.ts";
import { readDeadLetters } from "../../store/dead-letters/select.ts";
import type { DeadLetterSelection } from "../../store/dead-letters/selection.ts";
import { markStale } from "../../store/merges/stale-keys.ts";
import { isLatestOfAny } from "../../store/records/conditions.ts";
import { readLog } from "../../store/records/read-log.ts";
import type { Batch } from "../source.ts";
import { type Input, indexVersions, MERGE_METADATA } from "./index-input.ts";

/**
 * A merge's dead letter is an input record that gave no row, or a key whose record failed the contract.
 * Replaying makes that row or record anew, with the fix if there is one.
 */
export async function* redoDeadLetters(
  sql: Sql,
  mergeId: number,
  inputs: readonly Input[],
  selection: DeadLetterSelection,
): AsyncGenerator<Batch> {
  for await (const letters of readDeadLetters(sql, mergeId, { ...selection, status: "open" })) {
    const options = { sql, mergeId, isRebuild: false, replaying: new Set(letters.map(({ id }) => id)) };
    for (const input of inputs) {
      const ids = letters.flatMap(({ position }) =>
        position?.input === input.maker.label ? String(position.record_id) : [],
      );
      if (ids.length === 0) continue;
      const latest = isLatestOfAny(sql, input.pipelineId, ids);
      for await (const versions of readLog(sql, input.pipelineId, 0, latest))
        yield await indexVersions(options, input, versions);
    }
    const recordIds = letters.flatMap(({ position, recordId }) => (position || recordId === null ? [] : recordId));
    const alsoCommit = (tx: Sql): Promise<void> =>
      resolveLetters(tx, mergeId, { recordIds }).then(() => markStale(tx, mergeId, recordIds));
    yield { metadata: MERGE_METADATA, items: [], tallies: { replayed: letters.length }, alsoCommit };
  }
}
