import type { Sql } from "../../../db/connect.ts";
import { describeError, type Issue } from "../../base/errors.ts";
import type { ContractRules } from "../../record/contract.ts";
import { loadBaseline, saveBaseline } from "../../store/drift/baseline.ts";
import { insertChanges } from "../../store/drift/changes.ts";
import { shortHash } from "../../store/values.ts";
import type { RunResult, StagingTarget } from "../run.ts";
import { absorbRead } from "./compare.ts";
import { newField, parseField, stringifyField } from "./field.ts";
import { Profiler } from "./profiler.ts";

interface Watched {
  sql: Sql;
  pipelineId: number;
  runId: number;
  rules: ContractRules;
  isContinuous: boolean;
  warn(issue: Issue): void;
}

/** A continuous run never ends, so it is compared this often, and its baseline stands after this many records. */
const CONTINUOUS_EVERY_MS = 5000;
const CONTINUOUS_BASELINE = 100;

async function compare(watched: Watched, profiler: Profiler, result: RunResult | undefined): Promise<void> {
  const { sql, pipelineId, runId, rules, isContinuous } = watched;
  // Another filter or redaction changes what is seen while the source stays the same, so the baseline starts anew.
  const view = shortHash(JSON.stringify([rules.filter, rules.redact]));
  const stored = await loadBaseline(sql, pipelineId);
  const before = stored?.view === view ? stored : undefined;
  const fields = before ? parseField(before.fields) : newField();
  const changes = absorbRead(fields, profiler.tree.root, {
    whole: result?.whole === true && !result.incomplete,
    tabular: profiler.tabular,
    requiredPaths: [
      ...rules.required_paths,
      ...rules.record_id_paths.filter(() => rules.record_id_policy === "strict"),
    ],
  });
  const stands = before?.stands || result !== undefined || (isContinuous && fields.objects >= CONTINUOUS_BASELINE);
  // In this order a crash between the two loses no change: the next run finds it again, and it is noted once.
  if (before?.stands) await insertChanges(sql, pipelineId, runId, changes);
  await saveBaseline(sql, pipelineId, { view, stands, fields: stringifyField(fields) });
}

/** Does a read into the target, and compares the fields of what it reads with the pipeline's baseline. */
export async function watchingForDrift(
  watched: Watched,
  target: StagingTarget,
  read: (target: StagingTarget) => Promise<RunResult>,
): Promise<RunResult> {
  let profiler = new Profiler();
  let comparing = Promise.resolve();

  function flush(result?: RunResult): Promise<void> {
    const full = profiler;
    if (full.records === 0) return comparing;
    profiler = new Profiler();
    comparing = comparing
      .then(() => compare(watched, full, result))
      .catch((error: unknown) => {
        const message = `The fields of this run could not be compared with earlier ones: ${describeError(error)}`;
        watched.warn({ code: "DRIFT_NOT_CHECKED", path: null, message });
      });
    return comparing;
  }

  const timer = watched.isContinuous ? setInterval(flush, CONTINUOUS_EVERY_MS) : undefined;
  let result: RunResult | undefined;
  try {
    result = await read({
      whenWaiting: () => target.whenWaiting(),
      stage(batch, outcomes) {
        profiler.add(outcomes, batch.metadata.tabular === true);
        return target.stage(batch, outcomes);
      },
    });
    return result;
  } finally {
    clearInterval(timer);
    await flush(result);
  }
}
