import { RootlineError } from "../../lib/base/errors.ts";
import { derivedDeadLetterPath } from "../../lib/engine/files/dead-letter-sink.ts";
import { isStandardOutput } from "../../lib/engine/files/output.ts";
import { runFiles } from "../../lib/engine/files/run-files.ts";
import type { FileRunOptions } from "../../lib/engine/files/run-options.ts";
import { addCounts, zeroCounts } from "../../lib/record/counts.ts";
import type { RunFlags } from "../commands/run.ts";
import { interruptSignal } from "../interrupt.ts";
import { note, print, warn } from "../print.ts";
import { showProgress } from "../progress.ts";

function scheduleOf(flags: RunFlags): Pick<FileRunOptions, "runs" | "intervalSeconds"> {
  const { scheduleMode, intervalSeconds, maxRuns } = flags;
  if (scheduleMode === "interval" && intervalSeconds && maxRuns) return { runs: maxRuns, intervalSeconds };
  if (scheduleMode === "once" && (intervalSeconds ?? maxRuns) === undefined) return { runs: 1, intervalSeconds: 0 };
  const message =
    scheduleMode === "once"
      ? "--interval-seconds and --max-runs apply only to repeated runs. Add --schedule-mode interval, or remove them."
      : "--schedule-mode interval needs --interval-seconds and --max-runs, each 1 or more.";
  throw new RootlineError("SCHEDULE_INVALID", message, { kind: "invalid" });
}

function optionsOf(flags: RunFlags): FileRunOptions {
  if (flags.enableProductFlow) {
    const message = "Rootline has no product flow (ontology, links and actions). Remove --enable-product-flow.";
    throw new RootlineError("PRODUCT_FLOW_UNSUPPORTED", message, { kind: "invalid" });
  }
  const { output, dlq, dlqSink, replayDlq } = flags;
  return {
    ...scheduleOf(flags),
    interfacePath: flags.interface,
    allowlistPath: flags.contractRegistry,
    output,
    deadLetters: { kind: dlqSink, path: dlq ?? derivedDeadLetterPath(output, dlqSink), table: flags.dlqTable },
    replay:
      replayDlq === undefined
        ? undefined
        : { kind: flags.replayDlqSource, path: replayDlq, table: flags.replayDlqTable },
    input: flags.input,
    format: flags.format === "auto" ? undefined : flags.format,
    source: flags.source,
    signal: interruptSignal(),
    warn,
  };
}

/** ROOTSYS sorts the keys of a payload, so callers list them in that order. Undefined ones are left out. */
function event(name: string, payload: Record<string, string | number | undefined>): string {
  return JSON.stringify({ event: name, payload, ts_unix_ms: Date.now() });
}

/** Does `rootline run`, and reports in ROOTSYS's lines. Filtered records are mentioned only where there are some. */
export async function runToFiles(flags: RunFlags): Promise<void> {
  const options = optionsOf(flags);
  const { output, deadLetters } = options;
  const report = [output, deadLetters.path].some(isStandardOutput) ? note : print;
  let progress = showProgress("run 1");
  let total = zeroCounts();
  let runs = 0;
  try {
    for await (const { source, counts } of runFiles({ ...options, onProgress: (counts) => progress.update(counts) })) {
      progress.clear();
      total = addCounts(total, counts);
      runs++;
      report(
        event("run_summary", {
          dlq_records: counts.rejected,
          filtered_records: counts.filtered || undefined,
          input_records: counts.read,
          integration_records: counts.new,
          run_index: runs,
          source,
        }),
      );
      const filtered = counts.filtered > 0 ? ` | filtered=${counts.filtered}` : "";
      report(`run ${runs}: records=${counts.new} | dead_letters=${counts.rejected}${filtered}`);
      progress = showProgress(`run ${runs + 1}`);
    }
  } finally {
    progress.clear();
  }
  const filtered = total.filtered > 0 ? ` | total filtered: ${total.filtered}` : "";
  report(`total runs: ${runs} | total records: ${total.new} | total dead_letters: ${total.rejected}${filtered}`);
  report(
    event("pipeline_metrics", {
      dlq_records_total: total.rejected,
      filtered_records_total: total.filtered || undefined,
      input_records_total: total.read,
      integration_records_total: total.new,
      runs_total: runs,
    }),
  );
  if (total.rejected > 0 && process.stderr.isTTY)
    note(`The dead letters and their reasons are in ${deadLetters.path}.`);
}
