import { isDeepStrictEqual } from "node:util";
import type { Sql } from "../../../db/connect.ts";
import type { Contract } from "../../record/contract.ts";
import { zeroCounts } from "../../record/counts.ts";
import type { Interface } from "../../sources/parse-interface.ts";
import type { Source } from "../../sources/source.ts";
import type { Pipeline } from "../../store/pipelines/select.ts";
import { currentAsOf, selectVersions, type Version } from "../../store/records/read-log.ts";
import { firstRows } from "../first-rows.ts";
import { run, type Target } from "../run.ts";
import { Replay } from "../store/replay.ts";
import type { IdChangeReport, LetterReport } from "./report.ts";

const LETTER_LIMITS = { maxRows: 20_000, maxBytes: 64 * 1024 * 1024 };
const STORED_RECORDS = 5000;

const COUNTER: Target = {
  async commit(_batch, outcomes) {
    const counts = { ...zeroCounts(), read: outcomes.length };
    for (const { status } of outcomes) counts[status === "accepted" ? "new" : status]++;
    return counts;
  },
};

export async function previewLetters(sql: Sql, pipeline: Pipeline, contract: Contract): Promise<LetterReport | null> {
  if (pipeline.openDeadLetters === 0) return null;
  const letters = (): Source => new Replay(pipeline.id).read(sql, {});
  const { counts } = await run({ open: (stop) => firstRows(letters, stop, LETTER_LIMITS), contract, target: COUNTER });
  return { open: pipeline.openDeadLetters, checked: counts.read, accepted: counts.new, filtered: counts.filtered };
}

/** The stored records that an edit is tried on. */
export function latestRecords(sql: Sql, { id, headSeq }: Pipeline): Promise<Version[]> {
  return selectVersions(sql, id, { where: currentAsOf(sql, headSeq), order: "newest", limit: STORED_RECORDS });
}

/** Null when the id paths stay, or nothing is stored. */
export async function previewIdChange(
  sql: Sql,
  pipeline: Pipeline,
  spec: Interface,
  contract: Contract,
): Promise<IdChangeReport | null> {
  const { document, recordCount } = pipeline;
  const before = Array.isArray(document.record_id_paths) ? document.record_id_paths.map(String) : [];
  if (recordCount === 0 || isDeepStrictEqual(before, spec.record_id_paths)) return null;
  const versions = await latestRecords(sql, pipeline);
  const ids = new Set<string>();
  let moved = 0;
  let colliding = 0;
  for (const { recordId, payload, origin } of versions) {
    const [outcome] = payload ? await contract.check([{ payload }], origin.metadata) : [];
    const newId = outcome?.status === "filtered" ? undefined : outcome?.recordId;
    if (newId !== recordId) moved++;
    if (newId === undefined) continue;
    if (ids.has(newId)) colliding++;
    ids.add(newId);
  }
  const after = spec.record_id_paths;
  return {
    before,
    after,
    stored: recordCount,
    checked: versions.length,
    moved,
    colliding,
    deletesOld: spec.detect_deletes,
  };
}
