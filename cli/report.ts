import { toWire } from "../lib/ops/wire.ts";
import type { JsonFlag } from "./flags.ts";
import { printJson } from "./print.ts";

/** Prints a verb's result for a program if `--json` was given, and else for a person. */
export function report<Result>({ json }: JsonFlag, result: Result, forPeople: (result: Result) => void): void {
  if (json) printJson(toWire(result));
  else forPeople(result);
}

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** A time in the terminal's zone, to the second. */
export function localTime(time: Date | null | undefined): string {
  return time ? time.toLocaleString("sv") : "-";
}
