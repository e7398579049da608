import type { Sql } from "../../../db/connect.ts";
import { contractHash } from "../../interface/interface.ts";
import { Contract, type ContractRules } from "../../record/contract.ts";
import { replayItem } from "../../record/item.ts";
import { parsePointer } from "../../record/pointer.ts";
import type { Pipeline } from "../../store/pipelines/select.ts";
import type { ContractChangeReport } from "./report.ts";
import { latestRecords } from "./stored.ts";

const MOST_MS = 2000;

function redactedPaths({ redact }: ContractRules): string[] {
  return redact ? [...redact.drop, ...redact.hash] : [];
}

/** A filter that names a redacted field cannot be tried on what is stored. */
function canTryFilter({ filter }: ContractRules, redacted: readonly string[]): boolean {
  return filter !== undefined && !redacted.some((path) => filter.includes(parsePointer(path).at(-1) ?? ""));
}

/** Null when the contract stays, or nothing is stored. */
export async function previewContractChange(
  sql: Sql,
  pipeline: Pipeline,
  before: ContractRules,
  after: ContractRules,
): Promise<ContractChangeReport | null> {
  if (pipeline.recordCount === 0 || contractHash(before) === contractHash(after)) return null;
  // As in a replay, a value that was redacted cannot fail. No payload is kept, so any key will do.
  const contract = await Contract.compile({ ...after, redact: before.redact }, () => Buffer.alloc(32));
  const newlyRedacted = redactedPaths(after).filter((path) => !redactedPaths(before).includes(path));
  const triesFilter = canTryFilter(after, redactedPaths(before));
  const counts = { stored: pipeline.recordCount, checked: 0, rejected: 0, filtered: 0 };
  let example: ContractChangeReport["example"] = null;
  const versions = await latestRecords(sql, pipeline);
  const deadline = performance.now() + MOST_MS;
  for (const { recordId, payload, origin } of versions) {
    if (performance.now() > deadline) break;
    // Under redaction a replay skips the filter, so the record is also checked as if it had just been read.
    const items = payload ? [replayItem(payload, []), ...(triesFilter && before.redact ? [{ payload }] : [])] : [];
    const [replayed, read] = await contract.check(items, origin.metadata);
    const outcome = read?.status === "filtered" ? read : replayed;
    counts.checked++;
    if (outcome && outcome.status !== "accepted") counts[outcome.status]++;
    if (outcome?.status === "rejected" && outcome.errors[0]) example ??= { recordId, error: outcome.errors[0] };
  }
  return { ...counts, example, newlyRedacted };
}
