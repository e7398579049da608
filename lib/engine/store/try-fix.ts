import type { Sql } from "../../../db/connect.ts";
import type { Issue } from "../../base/errors.ts";
import { Contract } from "../../record/contract.ts";
import { replayItem } from "../../record/item.ts";
import type { Accepted, Outcome } from "../../record/outcome.ts";
import type { Payload } from "../../record/payload.ts";
import { mergeOf } from "../../sources/merge/driver.ts";
import { pipelineOfLabel, RowMaker } from "../../sources/merge/rows.ts";
import type { Interface } from "../../sources/parse-interface.ts";
import { loadStandings } from "../../store/dead-letters/replay.ts";
import type { DeadLetter } from "../../store/dead-letters/select.ts";
import { findPipeline, type Pipeline } from "../../store/pipelines/select.ts";
import { Content } from "../../store/records/content.ts";
import { selectHistory } from "../../store/records/history.ts";
import { LogPlan } from "../../store/records/plan.ts";
import { companyContract } from "./setting.ts";

/** What a replay would make of a payload. `merged` is for a merge's input record, which has no record of its own. */
export type Forecast =
  | { result: "rejected"; errors: Issue[] }
  | { result: "filtered" }
  | { result: "merged"; payload: Payload }
  | {
      result: "new" | "changed" | "unchanged" | "superseded";
      recordId: string;
      payload: Payload;
      warnings: readonly Issue[];
    };

export interface Trial {
  sql: Sql;
  pipeline: Pipeline;
  spec: Interface;
  letter: DeadLetter;
}

/** In a table's row a column is found despite case and spacing, so the verdict must know if the input record is one. */
async function isInputTabular({ sql, pipeline, letter: { position } }: Trial): Promise<boolean> {
  const input = await findPipeline(sql, pipeline.companyId, pipelineOfLabel(String(position?.input)));
  const [latest] = input ? await selectHistory(sql, input.id, String(position?.record_id), { limit: 1 }) : [];
  return latest?.origin.metadata.tabular === true;
}

async function tryMergeInput(trial: Trial, payload: Payload): Promise<Forecast> {
  const { spec, letter } = trial;
  const anyJson = await Contract.compile(
    { payload_format: "unknown", record_id_paths: [], required_paths: [], record_id_policy: "hash_fallback" },
    () => Buffer.alloc(0),
  );
  const [read] = await anyJson.check([{ payload }], {});
  if (read?.status !== "accepted")
    return { result: "rejected", errors: read?.status === "rejected" ? read.errors : [] };
  const merge = mergeOf(spec.driver);
  const makers = merge ? await Promise.all(merge.inputs.map((input) => RowMaker.compile(merge, input))) : [];
  const maker = makers.find(({ label }) => label === letter.position?.input);
  const tabular = await isInputTabular(trial);
  const { errors } = (await maker?.rowsOf(String(letter.position?.record_id), read.payload, tabular)) ?? letter;
  return errors.length > 0 ? { result: "rejected", errors } : { result: "merged", payload: read.payload };
}

async function placeInLog({ sql, pipeline, spec, letter }: Trial, record: Accepted): Promise<Forecast> {
  const { recordId, payload, warnings } = record;
  const content = new Content(record);
  const plan = await LogPlan.load(sql, { pipelineId: pipeline.id, headSeq: pipeline.headSeq }, [content]);
  const standings = await loadStandings(sql, pipeline.id, [{ id: letter.id, fix: letter.fix, recordId }]);
  const isSuperseded = !mergeOf(spec.driver) && standings.get(letter.id)?.isSuperseded && !plan.isCurrent(content);
  return { result: isSuperseded ? "superseded" : plan.put(content), recordId, payload, warnings };
}

/** Takes a payload in a dead letter's place through the current contract. It writes nothing, and gives it redacted. */
export async function tryFix(trial: Trial, payload: Payload): Promise<Forecast> {
  const { sql, pipeline, spec, letter } = trial;
  const isMerge = mergeOf(spec.driver) !== undefined;
  if (isMerge && letter.position) return tryMergeInput(trial, payload);

  const contract = await companyContract(sql, pipeline.companyId, spec);
  // An earlier fix was checked with its redacted fields still in it, so the original's errors no longer bind those.
  const item = replayItem(payload, letter.fix || payload.kind !== "Json" ? [] : letter.errors, letter.position);
  const recordId = isMerge ? (letter.recordId ?? undefined) : undefined;
  const [outcome] = (await contract.check([{ ...item, recordId }], letter.origin.metadata)) as [Outcome];
  if (outcome.status === "accepted") return placeInLog(trial, outcome);
  return outcome.status === "filtered" ? { result: "filtered" } : { result: "rejected", errors: outcome.errors };
}
