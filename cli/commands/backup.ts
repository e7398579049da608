import type { Command } from "commander";
import { jsonOption } from "../flags.ts";

export function addBackupCommand(program: Command): void {
  program
    .command("backup")
    .summary("save the store and the companies' folders in one file")
    .description(
      "Save the store as it is at one moment, and the companies' folders. Rootline may be running meanwhile.",
    )
    .argument("[file]", "where to write; - is standard output (default: rootline-TIME.tar.zst)")
    .option("--include-key", "also save the secret key, so that whoever has the file can read the stored secrets")
    .addOption(jsonOption())
    .action(async (file, flags) => (await import("../actions/backup.ts")).backUpTo(file, flags));
}

export function addRestoreCommand(program: Command): void {
  program
    .command("restore")
    .summary("fill an empty store from a backup")
    .description(
      "Fill an empty store and home from a backup made by this or any earlier version. Nothing is overwritten.",
    )
    .argument("<file>", "the backup; - is standard input")
    .addOption(jsonOption())
    .action(async (file, flags) => (await import("../actions/backup.ts")).restoreFrom(file, flags));
}
