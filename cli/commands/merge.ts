import { type Command, Option } from "commander";
import { interruptSignal } from "../interrupt.ts";
import { note, print, warn } from "../print.ts";
import { showProgress } from "../progress.ts";

interface MergeFlags {
  inputs: string[];
  output: string;
  dedupe?: boolean;
  keep?: "first" | "last";
}

const EXAMPLES = `
Examples:
  rootline merge --inputs out/mes.jsonl --inputs out/qms.jsonl --output out/all.jsonl --dedupe
  rootline merge --inputs days/*.jsonl --output out/latest.jsonl --keep last

Duplicates have the same source, interface name, interface version and record id.`;

async function merge({ inputs, output, dedupe, keep = dedupe ? "first" : undefined }: MergeFlags): Promise<void> {
  const { mergeFiles } = await import("../../lib/engine/files/merge-files.ts");
  const { isStandardOutput } = await import("../../lib/engine/files/output.ts");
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

export function addMergeCommand(program: Command): void {
  program
    .command("merge")
    .summary("join files of records into one, with no database")
    .description("Join the outputs of `rootline run` into one file, in the order given.")
    .requiredOption("--inputs <files...>", "the files to join; the flag may be repeated, and - is standard input")
    .requiredOption("--output <file>", "where the records go; - is standard output")
    .option("--dedupe", "drop duplicates, keeping the first")
    .addOption(new Option("--keep <which>", "drop duplicates, keeping this one").choices(["first", "last"]))
    .addHelpText("after", EXAMPLES)
    .action(merge);
}
