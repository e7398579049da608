import { Command } from "commander";
import manifest from "../package.json" with { type: "json" };
import { COMMANDS } from "./commands/index.ts";

export function createProgram(): Command {
  const program = new Command("rootline")
    .description(
      "Check records against a contract, keep the good ones with their history, and fix and replay the rest.",
    )
    .version(manifest.version)
    .showHelpAfterError("Add --help to see what the command takes.")
    .exitOverride();
  for (const addCommand of COMMANDS) addCommand(program);
  return program;
}
