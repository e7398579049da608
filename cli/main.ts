import { CommanderError } from "commander";
import { describeError, errorCode } from "../lib/base/errors.ts";
import { note } from "./print.ts";
import { createProgram } from "./program.ts";

const FAILED = 1;
const WRONG_USAGE = 2;

// A reader such as `head` may close the pipe early, which is no failure.
process.stdout.on("error", (error) => {
  if (errorCode(error) !== "EPIPE") note(`Error: Cannot write the output: ${describeError(error)}`);
  process.exit(errorCode(error) === "EPIPE" ? 0 : FAILED);
});

try {
  await createProgram().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : WRONG_USAGE;
  } else {
    note(`Error: ${describeError(error)}`);
    process.exitCode = FAILED;
  }
}
