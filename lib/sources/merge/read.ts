import { z } from "zod";
import type { Sql } from "../../../db/connect.ts";
import { RootlineError } from "../../base/errors.ts";
import { contentHash, jsonPayload } from "../../record/payload.ts";
import { resolveLetters } from "../../store/dead-letters/close.ts";
import { saveCursor, selectInputs } from "../../store/merges/inputs.ts";
import { clearRows } from "../../store/merges/rows.ts";
import { markOrphansStale } from "../../store/merges/stale-keys.ts";
import { latestAsOf, readLog } from "../../store/records/read-log.ts";
import type { Batch, Source, SourceContext, SourceStore } from "../source.ts";
import { type IndexOptions, type Input, indexVersions, MERGE_METADATA } from "./index-input.ts";
import { redoDeadLetters } from "./replay.ts";
import { RowMaker } from "./rows.ts";
import type { MergeSettings } from "./settings.ts";
import { type Output, writeAllKeys, writeStaleKeys } from "./write-keys.ts";

type MergeContext = SourceContext & { store: SourceStore & { pipelineId: number } };

/** A rebuild first makes all rows, then writes all keys. After that the merge only follows changes. */
const progressSchema = z.object({
  definition: z.string(),
  phase: z.enum(["rows", "keys", "following"]),
  after_key: z.string(),
});
type Progress = z.output<typeof progressSchema>;

async function loadInputs(sql: Sql, mergeId: number, merge: MergeSettings): Promise<Input[]> {
  const stored = await selectInputs(sql, mergeId);
  return Promise.all(
    merge.inputs.map(async (settings, place) => {
      const input = stored[place];
      if (input?.pipeline === settings.pipeline) return { ...input, maker: await RowMaker.compile(merge, settings) };
      throw new RootlineError(
        "MERGE_INPUT_CHANGED",
        `The input ${settings.pipeline} changed as the run began. Run the merge again.`,
      );
    }),
  );
}

/** A batch that the next read of the merge's tables depends on. Having `acknowledge` makes the engine wait for it. */
function barrier(batch: Partial<Batch>): Batch {
  return { metadata: MERGE_METADATA, items: [], ...batch, acknowledge: async () => {} };
}

/** Follows each input's log from its cursor, taking only each record's latest version. */
async function* catchUp(options: IndexOptions, inputs: readonly Input[]): AsyncGenerator<Batch> {
  const { sql } = options;
  for (const input of inputs) {
    const { id, pipelineId, cursor, headSeq } = input;
    if (cursor >= headSeq) continue;
    for await (const versions of readLog(sql, pipelineId, cursor, latestAsOf(sql, headSeq))) {
      const batch = await indexVersions(options, input, versions);
      const reached = versions.at(-1)?.seq ?? cursor;
      yield { ...batch, alsoCommit: (tx) => batch.alsoCommit(tx).then(() => saveCursor(tx, id, reached)) };
    }
    yield barrier({ alsoCommit: (tx) => saveCursor(tx, id, headSeq) });
    input.cursor = headSeq;
  }
}

/** Goes on with a rebuild from wherever it stands. The old records stay until each is replaced or found to be gone. */
async function* rebuild(
  output: Output,
  inputs: Input[],
  definition: string,
  saved: Progress | undefined,
): AsyncGenerator<Batch> {
  const { sql, mergeId } = output;
  const at = (phase: Progress["phase"], after_key = ""): Progress => ({ definition, phase, after_key });
  if (!saved) {
    async function reset(tx: Sql): Promise<void> {
      await clearRows(tx, mergeId);
      await resolveLetters(tx, mergeId, "all");
      for (const { id } of inputs) await saveCursor(tx, id, 0);
    }
    yield barrier({ checkpoint: at("rows"), alsoCommit: reset });
    for (const input of inputs) input.cursor = 0;
  }
  if (saved?.phase !== "keys") {
    // Inputs may have changed records that an interrupted rebuild had taken already.
    yield* catchUp({ sql, mergeId, isRebuild: !saved }, inputs);
    yield barrier({ checkpoint: at("keys"), alsoCommit: (tx) => markOrphansStale(tx, mergeId) });
  }
  for await (const { batch, lastKey } of writeAllKeys(output, saved?.after_key ?? ""))
    yield { ...batch, checkpoint: at("keys", lastKey) };
  yield barrier({ checkpoint: at("following") });
}

/** Brings a merge's records in line with its inputs. The work follows what changed, unless the definition did. */
export async function* readMerge(merge: MergeSettings, { store, checkpoint, warn }: MergeContext): Source {
  const { sql, pipelineId: mergeId, contractHash, replay } = store;
  const output: Output = { sql, mergeId, merge, warn };
  const inputs = await loadInputs(sql, mergeId, merge);
  const definition = contentHash(
    jsonPayload(JSON.stringify([JSON.stringify(merge), contractHash, inputs.map(({ id }) => id)])),
  );
  const progress = progressSchema.safeParse(checkpoint).data;
  const saved = progress?.definition === definition ? progress : undefined;

  if (saved?.phase !== "following") yield* rebuild(output, inputs, definition, saved);
  yield* catchUp({ sql, mergeId, isRebuild: false }, inputs);
  if (replay) {
    yield* redoDeadLetters(sql, mergeId, inputs, replay);
    yield barrier({});
  }
  yield* writeStaleKeys(output);
  return { whole: false };
}
