import { type Command, Option } from "commander";
import { WRITE_FORMATS, type WriteFormat } from "../../lib/formats/write/formats.ts";

export interface ExportFlags {
  deadLetters?: boolean;
  format?: WriteFormat;
  shape?: "envelopes" | "payloads" | "keyed";
  output?: string;
}

const EXAMPLES = `
Examples:
  rootline export acme lots > lots.jsonl
  rootline export acme lots --output lots.xlsx
  rootline export acme lots --dead-letters --output lots.dlq.jsonl
  rootline export acme lots customers --shape keyed    one JSON object: {"lots": {KEY: RECORD}, "customers": ...}`;

export function addExportCommand(program: Command): void {
  program
    .command("export")
    .description("write a pipeline's current records, or its open dead letters")
    .argument("<company>")
    .argument("<pipeline...>", "the pipeline or merge; several only with --shape keyed")
    .option("--dead-letters", "write the open dead letters in place of the records")
    .addOption(
      new Option("--format <format>", "the format to write (default: by the output's extension, else jsonl)").choices(
        Object.keys(WRITE_FORMATS),
      ),
    )
    .addOption(
      new Option(
        "--shape <shape>",
        "what to write of each record (default: envelopes, but payloads for records in a format other than jsonl or json)",
      ).choices(["envelopes", "payloads", "keyed"]),
    )
    .option("--output <file>", "where to write (default: standard output)")
    .addHelpText("after", EXAMPLES)
    .action(async (company: string, names: string[], flags: ExportFlags) =>
      (await import("../actions/export.ts")).exportPipeline(company, names, flags),
    );
}
