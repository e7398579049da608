import { listRecords } from "../../../../../lib/ops/records/list.ts";
import { type ExactJson, parseExact, stringifyExact } from "../../../../../lib/record/exact-json.ts";
import { formatPointer } from "../../../../../lib/record/pointer.ts";
import { shorten } from "../../../../_kit/format.ts";
import { load } from "../../../../_server/load.ts";

/** A pipeline that a merge can read, with the fields of its newest records. */
export interface Choice {
  name: string;
  fields: { path: string; example: string }[];
}

const RECORDS = 50;
const MOST_FIELDS = 300;
const DEEPEST = 4;

function collect(value: ExactJson, steps: string[], examples: Map<string, string>): void {
  if (value instanceof Map && steps.length < DEEPEST) {
    for (const [key, member] of value) collect(member, [...steps, key], examples);
    return;
  }
  const path = formatPointer(steps);
  if (path === "" || examples.get(path) || (examples.size >= MOST_FIELDS && !examples.has(path))) return;
  examples.set(path, value === null ? "" : shorten(typeof value === "string" ? value : stringifyExact(value), 24));
}

export async function loadChoice(company: string, name: string): Promise<Choice> {
  const { items } = await load(listRecords, { company, pipeline: name, limit: RECORDS });
  const examples = new Map<string, string>();
  for (const { payload } of items) if (payload?.kind === "Json") collect(parseExact(payload.text), [], examples);
  return { name, fields: [...examples].map(([path, example]) => ({ path, example })) };
}
