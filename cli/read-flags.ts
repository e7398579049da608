import type { Command } from "commander";
import type { ReadOptions } from "../lib/formats/read/options.ts";
import { wholeNumber } from "./flags.ts";

export interface ReadFlags {
  encoding?: string;
  delimiter?: string;
  headerRow?: number;
  sheet?: string;
  itemsPointer?: string;
  listPath?: string[];
  members?: string;
}

export function repeatable(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** Adds a flag for each of the file driver's read options but the format. */
export function addReadFlags(command: Command): Command {
  return command
    .optionsGroup("How to read (each is detected unless given):")
    .option("--encoding <name>", "such as windows-1252 or cp949")
    .option("--delimiter <character>", 'the character between cells, or "tab"')
    .option("--header-row <number>", "the line or row with the column names; 0 for none", wholeNumber)
    .option("--sheet <name>", "a workbook's sheet, by name or by number from 1")
    .option("--items-pointer <pointer>", "where the records are in JSON or XML, such as /data/items")
    .option("--list-path <pointer>", "an XML element that is always a list (repeatable)", repeatable)
    .option("--members <glob>", "the files to read in a zip or tar archive");
}

/** The options that were given, as driver keys. */
export function readOptionsOf(flags: ReadFlags, format: ReadOptions["format"]): ReadOptions {
  const { encoding, delimiter, sheet, members } = flags;
  const options = {
    format,
    encoding,
    delimiter,
    header_row: flags.headerRow,
    sheet,
    items_pointer: flags.itemsPointer,
    list_paths: flags.listPath,
    members,
  };
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}
