import { InvalidArgumentError, Option } from "commander";

export interface JsonFlag {
  json?: boolean;
}

export function jsonOption(): Option {
  return new Option("--json", "print the result as JSON");
}

export function wholeNumber(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It must be a whole number.");
}

export function idsOption(description: string): Option {
  return new Option("--id <id...>", description).argParser((text: string, ids: number[] = []) => [
    ...ids,
    wholeNumber(text),
  ]);
}
