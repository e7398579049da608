import type { Sql } from "../../../db/connect.ts";
import { RootlineError } from "../../base/errors.ts";
import { findPipeline } from "../../store/pipelines/select.ts";
import type { Source } from "../source.ts";
import { type Entity, entitiesOf } from "./entity.ts";
import { MERGE_METADATA } from "./index-input.ts";
import { InputSample } from "./input-sample.ts";
import { RowMaker } from "./rows.ts";
import type { MergeSettings } from "./settings.ts";
import { batchOf } from "./write-keys.ts";

interface CompanyStore {
  sql: Sql;
  companyId: number;
}

async function sampleInputs(merge: MergeSettings, { sql, companyId }: CompanyStore): Promise<InputSample[]> {
  const inputs: InputSample[] = [];
  for (const [index, settings] of merge.inputs.entries()) {
    const pipeline = await findPipeline(sql, companyId, settings.pipeline);
    if (!pipeline)
      throw new RootlineError("PIPELINE_NOT_FOUND", `There is no pipeline called "${settings.pipeline}".`, {
        kind: "invalid",
      });
    const input = new InputSample(sql, pipeline, await RowMaker.compile(merge, settings), index);
    await input.readFirst(1 / merge.inputs.length);
    inputs.push(input);
  }
  return inputs;
}

/** A key's partners may lie anywhere in another input, so the first records alone would show it as unmatched. */
async function findPartners(inputs: readonly InputSample[]): Promise<void> {
  const keys = new Set(inputs.flatMap(({ rows }) => rows.map(({ key }) => key)));
  const longer = inputs.filter(({ isWhole }) => !isWhole);
  for (const input of longer) await input.search(keys, 1 / longer.length);
}

/** The merge's records for the keys of each input's first records, made in memory. It writes nothing. */
export async function sampleMerge(
  merge: MergeSettings,
  store: CompanyStore,
): Promise<{ inputs: InputSample[]; entities: Entity[] }> {
  const inputs = await sampleInputs(merge, store);
  if (merge.mode === "join" || merge.dedupe) await findPartners(inputs);
  const byKey = Map.groupBy(
    inputs.flatMap(({ rows, laterRows }) => [...rows, ...laterRows].sort((left, right) => left.seq - right.seq)),
    ({ key }) => key,
  );
  return { inputs, entities: (await Array.fromAsync(entitiesOf(merge, [[...byKey.values()].flat()]))).flat() };
}

export async function* readSample(merge: MergeSettings, store: CompanyStore): Source {
  const { inputs, entities } = await sampleMerge(merge, store);
  yield batchOf({ merge, warn: () => {} }, entities);
  yield { metadata: MERGE_METADATA, items: inputs.flatMap(({ rejected }) => rejected) };
  return { whole: false };
}
