import { type ExactJson, parseExact, stringifyExact } from "../../record/exact-json.ts";
import { isPlainlySpelled, MemberReader } from "../../record/member-reader.ts";
import type { MergeInput } from "./settings.ts";

/** One for each input, whose rows are mostly laid out alike. */
const readers = new WeakMap<MergeInput, MemberReader<string[]>>();

function readerOf(input: MergeInput): MemberReader<string[]> {
  const reader = readers.get(input) ?? new MemberReader((keys) => keys.map((key) => JSON.stringify(key)));
  readers.set(input, reader);
  return reader;
}

/** A row may be nested past the limit, which the merge's contract reports later. */
export function parseRow(json: string): ExactJson {
  return parseExact(json, Number.POSITIVE_INFINITY);
}

/** Gives each field of one of an input's rows. Its name and its value come as compact JSON. */
export function forEachField(input: MergeInput, row: string, take: (name: string, value: string) => void): void {
  const members = readerOf(input).read(row);
  if (members) {
    members.values.forEach((value, place) => {
      take(members.layout[place] ?? "", isPlainlySpelled(value) ? value : stringifyExact(parseRow(value)));
    });
    return;
  }
  const fields = parseRow(row);
  if (fields instanceof Map) for (const [name, value] of fields) take(JSON.stringify(name), stringifyExact(value));
}
