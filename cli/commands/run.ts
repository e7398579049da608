import { type Command, Option } from "commander";
import { READ_FORMATS, type ReadFormat } from "../../lib/formats/read/options.ts";
import { wholeNumber } from "../flags.ts";

export interface RunFlags {
  interface: string;
  output: string;
  contractRegistry: string;
  input?: string;
  source?: string;
  format: "auto" | ReadFormat;
  dlq?: string;
  dlqSink: "file" | "sqlite";
  dlqTable: string;
  replayDlq?: string;
  replayDlqSource: "file" | "sqlite";
  replayDlqTable: string;
  scheduleMode: "once" | "interval";
  intervalSeconds?: number;
  maxRuns?: number;
  enableProductFlow?: boolean;
}

const EXAMPLES = `
Examples:
  rootline run --interface mes.json --contract-registry allowlist.json --output out/mes.jsonl
  rootline run --interface mes.json --input lots.csv --format csv --output - | head
  rootline run --interface mes-v2.json --replay-dlq out/mes.dlq.jsonl --output out/mended.jsonl

Rejected records become dead letters, by default in out/mes.dlq.jsonl for the output out/mes.jsonl.
They do not fail the run: the exit status is 0 when it is done, 1 when it failed, 2 for wrong usage.`;

function choice(flags: string, description: string, choices: string[]): Option {
  return new Option(flags, description).choices(choices).default(choices[0]);
}

export function addRunCommand(program: Command): void {
  program
    .command("run")
    .summary("check a source against an interface and write files, with no database")
    .description("Read an interface's source, check each record, and write records and dead letters as JSON lines.")
    .requiredOption("--interface <file>", "the interface, in JSON or YAML")
    .requiredOption("--output <file>", "where the accepted records go; - is standard output")
    .option("--contract-registry <file>", "the allowlist", "system/contracts/reference/allowlist.json")
    .option("--input <file>", "the file or glob to read, in place of driver.input; - is standard input")
    .addOption(choice("--format <format>", "read the input as this, whatever the driver", ["auto", ...READ_FORMATS]))
    .option("--source <name>", "the source named in each record (default: the interface's name)")
    .optionsGroup("Dead letters:")
    .option("--dlq <file>", "where rejected records go (default: named after the output)")
    .addOption(choice("--dlq-sink <kind>", "write them as JSON lines, or add them to a table", ["file", "sqlite"]))
    .option("--dlq-table <name>", "the SQLite table to add them to", "dead_letters")
    .option("--replay-dlq <file>", "read these dead letters in place of the source")
    .addOption(choice("--replay-dlq-source <kind>", "what that file is", ["file", "sqlite"]))
    .option("--replay-dlq-table <name>", "the SQLite table to replay", "dead_letters")
    .optionsGroup("Schedule:")
    .addOption(choice("--schedule-mode <mode>", "in interval mode, later runs append", ["once", "interval"]))
    .option("--interval-seconds <seconds>", "the wait between runs", wholeNumber)
    .option("--max-runs <count>", "how many runs to make", wholeNumber)
    .addOption(new Option("--enable-product-flow").hideHelp())
    .addHelpText("after", EXAMPLES)
    .action(async (flags: RunFlags) => {
      const { runToFiles } = await import("../actions/run.ts");
      await runToFiles(flags);
    });
}
