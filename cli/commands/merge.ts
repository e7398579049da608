import { type Command, Option } from "commander";

export interface MergeFlags {
  inputs: string[];
  output: string;
  dedupe?: boolean;
  keep?: "first" | "last";
}

const EXAMPLES = `
Examples:
  rootline merge --inputs out/mes.jsonl --inputs out/qms.jsonl --output out/all.jsonl --dedupe
  rootline merge --inputs monday.jsonl tuesday.jsonl --output out/latest.jsonl --keep last

Duplicates have the same source, interface name, interface version and record id.`;

export function addMergeCommand(program: Command): void {
  program
    .command("merge")
    .summary("combine files of records into one, with no database")
    .description("Combine the outputs of `rootline run` into one file, in the order given.")
    .requiredOption("--inputs <files...>", "the files to combine; the flag may be repeated, and - is standard input")
    .requiredOption("--output <file>", "where the records go; - is standard output")
    .option("--dedupe", "drop duplicates, keeping the first")
    .addOption(new Option("--keep <which>", "drop duplicates, keeping this one").choices(["first", "last"]))
    .addHelpText("after", EXAMPLES)
    .action(async (flags: MergeFlags) => {
      const { merge } = await import("../actions/merge.ts");
      await merge(flags);
    });
}
