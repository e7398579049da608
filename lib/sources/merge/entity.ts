import { type ExactJson, stringifyExact } from "../../record/exact-json.ts";
import type { Item } from "../../record/item.ts";
import { MAX_RECORD_BYTES } from "../../record/limits.ts";
import { isSameContent, jsonPayload, type Payload, payloadData } from "../../record/payload.ts";
import type { MergeRow } from "../../store/merges/rows.ts";
import { forEachField, parseRow } from "./row-fields.ts";
import type { MergeSettings } from "./settings.ts";

/** One input's offer for a field. */
export interface Candidate {
  input: number;
  /** Many for a collected array. */
  recordIds: string[];
  value: ExactJson;
}

const EMPTY_VALUES = ["null", '""', "{}", "[]"];

/** Takes compact JSON. A later input wins a field unless its value is empty. */
function isEmpty(value: string): boolean {
  return value.length <= "null".length && EMPTY_VALUES.includes(value);
}

export function winnerOf(candidates: readonly Candidate[]): Candidate | undefined {
  return candidates.findLast(({ value }) => !isEmpty(stringifyExact(value))) ?? candidates[0];
}

function byRecordThenPart(left: MergeRow, right: MergeRow): number {
  return left.recordId === right.recordId ? left.part - right.part : left.recordId < right.recordId ? -1 : 1;
}

/** Gathers one key's rows, which come by input and then by age, and holds only those that it will use. */
export class Entity {
  readonly key: string;
  rowCount = 0;
  /** Rows that lost to another, and how many of those had other content than the row before them. */
  duplicates = 0;
  differing = 0;
  characters = 0;
  private readonly merge: MergeSettings;
  /** By input. A union has one list for all. */
  private readonly kept: MergeRow[][] = [];

  constructor(merge: MergeSettings, key: string) {
    this.merge = merge;
    this.key = key;
  }

  add(row: MergeRow): void {
    const { mode, inputs, keep } = this.merge;
    const slot = mode === "union" ? 0 : row.input;
    const kept = this.kept[slot] ?? [];
    const [rival] = kept;
    this.kept[slot] = kept;
    this.rowCount++;
    if (!rival || inputs[row.input]?.collect) {
      this.characters += row.size;
      if (!rival || this.characters <= MAX_RECORD_BYTES) kept.push(row);
      return;
    }
    this.duplicates++;
    if (!isSameContent(rival.payload, row.payload)) this.differing++;
    if (mode === "join" || keep === "last") kept[0] = row;
  }

  /** The record of this key. */
  toItem(): Item {
    if (this.merge.mode === "join" && this.characters > MAX_RECORD_BYTES) {
      const message = `Its ${this.rowCount.toLocaleString("en")} rows come to more than the limit of ${MAX_RECORD_BYTES / 2 ** 20} MiB. Collect fewer fields, or use a finer key.`;
      return {
        recordId: this.key,
        payload: jsonPayload(JSON.stringify({ key: this.key })),
        errors: [{ code: "RECORD_TOO_LARGE", path: null, message }],
      };
    }
    return { recordId: this.key, payload: this.payload() };
  }

  /** Every input's offer for every field, in the order of the inputs. */
  candidates(): Map<string, Candidate[]> {
    const fields = new Map<string, Candidate[]>();
    this.offer((quotedName, value, rows, input) => {
      const name: string = JSON.parse(quotedName);
      const recordIds = [...new Set(rows.map((row) => row.recordId))];
      fields.set(name, [...(fields.get(name) ?? []), { input, recordIds, value: parseRow(value) }]);
    });
    return fields;
  }

  /** The rows that make the record. */
  rows(): MergeRow[] {
    return this.kept.flat();
  }

  private payload(): Payload {
    const only = this.kept[0]?.[0];
    if (only && this.merge.mode === "union") return only.payload;
    const fields = new Map<string, string>();
    this.offer((name, value) => {
      if (!isEmpty(value) || !fields.has(name)) fields.set(name, value);
    });
    // `join` gives one piece of memory, where adding would keep every part alive.
    const parts = ["{"];
    for (const [name, value] of fields) parts.push(parts.length > 1 ? "," : "", name, ":", value);
    parts.push("}");
    return jsonPayload(parts.join(""));
  }

  /** Names and values come as compact JSON. */
  private offer(take: (name: string, value: string, rows: MergeRow[], input: number) => void): void {
    if (this.merge.mode === "union") return;
    this.merge.inputs.forEach((settings, input) => {
      const rows = (this.kept[input] ?? []).sort(byRecordThenPart);
      const [first] = rows;
      if (settings.collect) {
        const values = rows.map((row) => parseRow(payloadData(row.payload)));
        take(JSON.stringify(settings.collect), stringifyExact(values), rows, input);
      } else if (first)
        forEachField(settings, payloadData(first.payload), (name, value) => take(name, value, rows, input));
    });
  }
}

/** Groups rows that come in key order. */
export async function* entitiesOf(
  merge: MergeSettings,
  pages: AsyncIterable<MergeRow[]> | Iterable<MergeRow[]>,
): AsyncGenerator<Entity[]> {
  let open: Entity | undefined;
  for await (const page of pages) {
    const whole: Entity[] = [];
    for (const row of page) {
      if (open?.key !== row.key) {
        if (open) whole.push(open);
        open = new Entity(merge, row.key);
      }
      open.add(row);
    }
    if (whole.length > 0) yield whole;
  }
  if (open) yield [open];
}
