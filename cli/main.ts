import { Command, CommanderError } from "commander";
import { describeError, errorCode } from "../lib/base/errors.ts";
import manifest from "../package.json" with { type: "json" };
import { COMMANDS } from "./commands/index.ts";
import { note } from "./print.ts";

const FAILED = 1;
const WRONG_USAGE = 2;

const program = new Command("rootline")
  .description("Check records against a contract, keep the good ones with their history, and fix and replay the rest.")
  .version(manifest.version)
  .showHelpAfterError("Add --help to see what the command takes.")
  .exitOverride();
for (const addCommand of COMMANDS) addCommand(program);

// A reader such as `head` may close the pipe early, which is no failure.
process.stdout.on("error", (error) => {
  if (errorCode(error) !== "EPIPE") note(`Error: Cannot write the output: ${describeError(error)}`);
  process.exit(errorCode(error) === "EPIPE" ? 0 : FAILED);
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : WRONG_USAGE;
  } else {
    note(`Error: ${describeError(error)}`);
    process.exitCode = FAILED;
  }
}
