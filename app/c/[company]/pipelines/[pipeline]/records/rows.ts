import type { Found } from "../../../../../../lib/ops/records/search.ts";
import type { Version } from "../../../../../../lib/ops/types.ts";
import { type ExactJson, JsonNumber, parseExact, stringifyExact } from "../../../../../../lib/record/exact-json.ts";
import { formatPointer } from "../../../../../../lib/record/pointer.ts";
import { plural, shorten } from "../../../../../_kit/format.ts";

interface Cell {
  /** The field's name, or its JSON pointer when it is nested. A field filter takes either. */
  field: string;
  text: string;
  kind: "string" | "number" | "other";
}

export interface RecordRow {
  seq: number;
  id: string;
  cells: Cell[];
  committedAt: Date;
}

/** A search's findings as the browser gets them: short cells in place of whole payloads. */
export type Findings = Omit<Found, "items"> & { rows: RecordRow[] };

/** One more than the table has columns for, so that it knows when some are left out. */
const MOST_CELLS = 41;
const MOST_LEVELS = 3;
const MOST_CELL_CHARACTERS = 80;
const WHOLE_PAYLOAD = "(payload)";

function fieldName(steps: string[]): string {
  const [name = WHOLE_PAYLOAD] = steps;
  return steps.length > 1 || name === "" || name.startsWith("/") ? formatPointer(steps) : name;
}

function* cellsOf(value: ExactJson, steps: string[] = []): Generator<Cell> {
  if (value instanceof Map && value.size > 0 && steps.length < MOST_LEVELS) {
    for (const [key, member] of value) yield* cellsOf(member, [...steps, key]);
    return;
  }
  const kind = typeof value === "string" ? "string" : value instanceof JsonNumber ? "number" : "other";
  const text = shorten(typeof value === "string" ? value : stringifyExact(value), MOST_CELL_CHARACTERS);
  yield { field: fieldName(steps), text, kind };
}

function toRow({ seq, recordId, payload, committedAt }: Version): RecordRow {
  const row = { seq, id: recordId, committedAt };
  if (!payload) return { ...row, cells: [] };
  if (payload.kind === "Binary") return { ...row, cells: [...cellsOf(plural(payload.bytes.length, "byte"))] };
  return {
    ...row,
    cells: [...cellsOf(payload.kind === "Json" ? parseExact(payload.text) : payload.text).take(MOST_CELLS)],
  };
}

export function toFindings({ items, next, isStillLooking, searched }: Found): Findings {
  return { rows: items.map(toRow), next, isStillLooking, searched };
}
