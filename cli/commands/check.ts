import type { Command } from "commander";
import { type JsonFlag, jsonOption, wholeNumber } from "../flags.ts";

export interface CheckFlags extends JsonFlag {
  pipeline?: string;
  maxRows?: number;
  timeoutSeconds?: number;
}

export function addCheckCommand(program: Command): void {
  program
    .command("check")
    .description("prove the installation from end to end, or try a company's sources and contracts without writing")
    .argument("[company]")
    .option("--pipeline <name>", "with a company: check only this pipeline")
    .option(
      "--max-rows <count>",
      "with a company: the most records to read from each source (default: 100)",
      wholeNumber,
    )
    .option("--timeout-seconds <seconds>", "with a company: how long each source may take (default: 30)", wholeNumber)
    .addOption(jsonOption())
    .action(async (company: string | undefined, flags: CheckFlags, command: Command) => {
      if (company === undefined && (flags.pipeline ?? flags.maxRows ?? flags.timeoutSeconds) !== undefined)
        command.error("error: --pipeline, --max-rows and --timeout-seconds need a company");
      await (await import("../actions/check.ts")).check(company, flags);
    });
}
