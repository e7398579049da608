import { type Command, Option } from "commander";
import { READ_FORMATS, type ReadFormat } from "../../lib/formats/read/options.ts";
import { WRITE_FORMATS, type WriteFormat, writeFormatOf } from "../../lib/formats/write/formats.ts";
import { type JsonFlag, jsonOption } from "../flags.ts";
import { addReadFlags, type ReadFlags } from "../read-flags.ts";

export interface ConvertFlags extends ReadFlags, JsonFlag {
  from?: ReadFormat;
  to?: WriteFormat;
  dlq?: string;
}

const EXAMPLES = `
Examples:
  rootline convert lots.csv lots.parquet
  rootline convert report.xlsx claims.jsonl --sheet Claims
  curl -s https://example.com/lots | rootline convert - - --to csv

A record that cannot be read does not stop the conversion: it goes to a dead-letter file beside the output.`;

export function addConvertCommand(program: Command): void {
  const formats = Object.keys(WRITE_FORMATS);
  const command = program
    .command("convert")
    .description("write a file's records in another format")
    .argument("<in>", "the file or glob to read; - is standard input")
    .argument("<out>", "the file to write; - is standard output")
    .addOption(new Option("--from <format>", "the input's format (default: detected)").choices(READ_FORMATS))
    .addOption(new Option("--to <format>", "the output's format (default: by its extension)").choices(formats))
    .option("--dlq <file>", "where unreadable records go (default: named after the output)")
    .addOption(jsonOption());
  addReadFlags(command)
    .addHelpText("after", EXAMPLES)
    .action(async (input: string, output: string, flags: ConvertFlags) => {
      const format = flags.to ?? (output === "-" ? "jsonl" : writeFormatOf(output));
      if (!format) {
        return command.error(
          `error: the name ${output} does not tell the format. Add --to with one of ${formats.join(", ")}.`,
        );
      }
      const { convertFile } = await import("../actions/convert.ts");
      await convertFile(input, output, format, flags);
    });
}
