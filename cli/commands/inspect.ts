import { type Command, InvalidArgumentError, Option } from "commander";
import { READ_FORMATS, type ReadFormat } from "../../lib/formats/read/options.ts";
import { type JsonFlag, jsonOption, wholeNumber } from "../flags.ts";
import { addReadFlags, type ReadFlags, repeatable } from "../read-flags.ts";

export interface InspectFlags extends ReadFlags, JsonFlag {
  format?: ReadFormat;
  header?: string[];
  maxRows?: number;
  name?: string;
  output?: string;
}

const EXAMPLES = `
Examples:
  rootline inspect lots.csv
  rootline inspect report.xlsx --sheet Claims --output claims.json
  rootline inspect https://example.com/api/lots --header 'Authorization: Bearer \${MES_TOKEN}'
  rootline inspect mes.json       an interface: reads its source, and shows what its contract rejects`;

function rowCount(text: string): number {
  if (wholeNumber(text) === 0) throw new InvalidArgumentError("It must be 1 or more.");
  return Number(text);
}

export function addInspectCommand(program: Command): void {
  const command = program
    .command("inspect")
    .description("describe a source's fields and propose an interface for it")
    .argument("<source>", "a file, a glob, an HTTP URL or an interface file; - is standard input")
    .option("--output <file>", "save the proposed interface, as JSON or YAML; - prints it alone")
    .option("--name <name>", "the interface's name (default: after the source)")
    .option("--max-rows <count>", "how many records to read (default: 1,000,000 of a file, 10,000 of others)", rowCount)
    .option("--header <line>", 'a request header, as "Name: value" (repeatable)', repeatable)
    .addOption(jsonOption());
  addReadFlags(command)
    .addOption(new Option("--format <format>", "the source's format").choices(READ_FORMATS))
    .addHelpText("after", EXAMPLES)
    .action(async (source: string, flags: InspectFlags) => {
      const { inspectSource } = await import("../actions/inspect.ts");
      await inspectSource(source, flags);
    });
}
