import type { Sql } from "../../../db/connect.ts";
import { contractHash } from "../../interface/interface.ts";
import type { Counts } from "../../record/counts.ts";
import { openSource } from "../../sources/open.ts";
import { parseInterface } from "../../sources/parse-interface.ts";
import type { SourceContext } from "../../sources/source.ts";
import { assertApproved } from "../../store/companies/approvals.ts";
import type { Pipeline } from "../../store/pipelines/select.ts";
import type { Run } from "../../store/runs/select.ts";
import type { Writer } from "../../store/runs/writer.ts";
import { watchingForDrift } from "../drift/watch.ts";
import { companyReach } from "../reach/company-reach.ts";
import { type RunResult, run as runLoop, type StagingTarget } from "../run.ts";
import { readDecider } from "./decide-read.ts";
import type { Decider } from "./decision.ts";
import { unseenRecords, whyNoDeletes } from "./deletions.ts";
import { moveLetters } from "./move-letters.ts";
import { Replay } from "./replay.ts";
import { companyContext, companyContract, storedMemory } from "./setting.ts";
import { openStandIn } from "./stand-in.ts";
import { StoreTarget } from "./target.ts";
import type { RunWatch } from "./watch.ts";

interface Execution extends Pick<SourceContext, "pushed" | "signal"> {
  sql: Sql;
  /** For the queries whose time grows with the data. */
  bulk: Sql;
  run: Run;
  pipeline: Pipeline;
  writer: Writer;
  watch: RunWatch;
  isContinuous: boolean;
  onProgress?(counts: Counts): void;
}

/** Does a run's work, by its kind: moves dead letters, replays them, or reads the source. */
export async function readPipeline({
  sql,
  bulk,
  run,
  pipeline,
  writer,
  watch,
  isContinuous,
  signal,
  onProgress,
  pushed,
}: Execution): Promise<RunResult> {
  if (run.kind === "discard" || run.kind === "reopen") return moveLetters(run, writer, signal);
  const { id: pipelineId, companyId } = pipeline;
  const spec = await parseInterface(pipeline.document);
  await assertApproved(sql, companyId, spec, "Approve it in the company's settings.");
  const contract = await companyContract(sql, companyId, spec);
  const identity = { source: pipeline.name, interface: { name: spec.name, version: spec.version } };
  const selection = run.selection ?? undefined;
  const isMerge = spec.driver.kind === "merge";

  if (selection && !isMerge) {
    const replay = new Replay(pipelineId);
    const decider: Decider = (batch, outcomes) => (open) => replay.decide(open, batch, outcomes);
    const target = new StoreTarget({ writer, identity, isReplay: true, decider });
    return runLoop({ open: () => replay.read(bulk, selection), contract, target, signal, onProgress });
  }

  const target = new StoreTarget({
    writer,
    identity,
    isReplay: false,
    decider: readDecider(contract),
    warnOfRepeatedId: isContinuous || isMerge ? undefined : watch.warn,
  });
  const context = await companyContext(
    {
      sql: bulk,
      companyId,
      pipelineId,
      contractHash: contractHash(spec),
      replay: selection,
      uploadId: run.uploadId ?? undefined,
    },
    {
      checkpoint: writer.startCheckpoint,
      mode: isContinuous ? "follow" : "drain",
      memory: await storedMemory(sql, pipelineId),
      reach: await companyReach(sql, companyId, { settings: spec.driver, trusted: pipeline.trusted }),
      warn: watch.warn,
      pushed,
    },
  );
  const open = run.uploadId === null || "upload" in spec.driver ? openSource : openStandIn;
  const read = (into: StagingTarget): Promise<RunResult> =>
    runLoop({ open: (stop) => open(spec, { ...context, signal: stop }), contract, target: into, signal, onProgress });
  // A merge's fields change only when its inputs' do, which is reported there.
  const watched = { sql, pipelineId, runId: run.id, rules: spec, isContinuous, warn: watch.warn };
  const result = await (isMerge ? read(target) : watchingForDrift(watched, target, read));

  if (spec.detect_deletes) {
    const obstacle = whyNoDeletes(result, target.tallies.unreadable ?? 0);
    if (obstacle) watch.warn(obstacle);
    else await runLoop({ open: () => unseenRecords(bulk, writer), contract, target, signal });
  }
  return result;
}
