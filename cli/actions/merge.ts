import { mergeFiles } from "../../lib/engine/files/merge-files.ts";
import { isStandardOutput } from "../../lib/engine/files/output.ts";
import type { MergeFlags } from "../commands/merge.ts";
import { interruptSignal } from "../interrupt.ts";
import { note, print, warn } from "../print.ts";
import { showProgress } from "../progress.ts";

export async function merge({
  inputs,
  output,
  dedupe,
  keep = dedupe ? "first" : undefined,
}: MergeFlags): Promise<void> {
  const progress = showProgress("merge");
  const onProgress = (read: number): void => progress.update({ read });
  const merging = mergeFiles({ inputs, output, keep, signal: interruptSignal(), onProgress });
  const { total, duplicates, differing } = await merging.finally(progress.clear);
  const report = isStandardOutput(output) ? note : print;
  report(`total: ${total} | written: ${total - duplicates} | duplicates: ${duplicates}`);
  if (differing === 0) return;
  const advice = keep === "first" ? " Add --keep last to keep the later one." : "";
  const message = `${differing} of the duplicates differed from the record that was kept, which is the ${keep}.${advice}`;
  warn({ code: "DUPLICATES_DIFFERED", path: null, message });
}
