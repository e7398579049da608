import { wireText } from "../lib/ops/wire.ts";
import type { JsonFlag } from "./flags.ts";

/** Prints a verb's result for a program if `--json` was given, and else for a person. */
export function report<Result>({ json }: JsonFlag, result: Result, forPeople: (result: Result) => void): void {
  if (json) process.stdout.write(`${wireText(result)}\n`);
  else forPeople(result);
}

/** A time in the terminal's zone, to the second. */
export function localTime(time: Date | null | undefined): string {
  return time ? time.toLocaleString("sv") : "-";
}
