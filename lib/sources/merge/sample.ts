import type { Sql } from "../../../db/connect.ts";
import { RootlineError } from "../../base/errors.ts";
import type { Item } from "../../record/item.ts";
import { payloadData } from "../../record/payload.ts";
import type { MergeRow } from "../../store/merges/rows.ts";
import { findPipeline } from "../../store/pipelines/select.ts";
import { currentAsOf, readLog } from "../../store/records/read-log.ts";
import type { Source } from "../source.ts";
import { type Entity, entitiesOf } from "./entity.ts";
import { MERGE_METADATA } from "./index-input.ts";
import { RowMaker } from "./rows.ts";
import type { MergeInput, MergeSettings } from "./settings.ts";
import { batchOf } from "./write-keys.ts";

interface CompanyStore {
  sql: Sql;
  companyId: number;
}

export interface InputSample {
  pipeline: string;
  records: number;
  /** False when the input holds more than was read. */
  isWhole: boolean;
  rows: MergeRow[];
  rejected: Item[];
}

/** How much of all inputs together a sample reads. */
const MOST_RECORDS = 40_000;
const MOST_CHARACTERS = 24 * 1024 * 1024;
const MOST_MS = 5000;

async function sampleInput(
  { sql, companyId }: CompanyStore,
  merge: MergeSettings,
  settings: MergeInput,
  input: number,
): Promise<InputSample> {
  const pipeline = await findPipeline(sql, companyId, settings.pipeline);
  if (!pipeline)
    throw new RootlineError("PIPELINE_NOT_FOUND", `There is no pipeline called "${settings.pipeline}".`, {
      kind: "invalid",
    });
  const maker = await RowMaker.compile(merge, settings);
  const sample: InputSample = { pipeline: pipeline.name, records: 0, isWhole: false, rows: [], rejected: [] };
  const share = 1 / merge.inputs.length;
  const deadline = performance.now() + MOST_MS * share;
  let characters = 0;
  for await (const page of readLog(sql, pipeline.id, 0, currentAsOf(sql, pipeline.headSeq))) {
    for (const { recordId, seq, payload, origin } of page) {
      if (
        sample.records >= MOST_RECORDS * share ||
        characters >= MOST_CHARACTERS * share ||
        performance.now() > deadline
      )
        return sample;
      if (!payload) continue;
      sample.records++;
      const { rows, errors } = await maker.rowsOf(recordId, payload, origin.metadata.tabular === true);
      if (errors.length > 0) {
        characters += payloadData(payload).length;
        sample.rejected.push(maker.rejectedItem(recordId, payload, errors));
      }
      for (const row of rows) {
        const size = payloadData(row.payload).length;
        characters += size;
        sample.rows.push({ ...row, input, recordId, seq, size });
      }
    }
  }
  return { ...sample, isWhole: true };
}

/** The merge of the first records of each input, made in memory. It writes nothing. */
export async function sampleMerge(
  merge: MergeSettings,
  store: CompanyStore,
): Promise<{ inputs: InputSample[]; entities: Entity[] }> {
  const inputs: InputSample[] = [];
  for (const [index, settings] of merge.inputs.entries()) inputs.push(await sampleInput(store, merge, settings, index));
  const byKey = Map.groupBy(
    inputs.flatMap(({ rows }) => rows),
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
