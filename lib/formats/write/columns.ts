import { RootlineError } from "../../base/errors.ts";
import type { ExactJson } from "../../record/exact-json.ts";
import { formatPointer } from "../../record/pointer.ts";
import type { Alterations } from "./alterations.ts";
import { type Cell, type ColumnType, cellOf, TypeFinder } from "./cell.ts";

/** What a format asks of its columns. */
export interface ColumnRules {
  /** The format, for messages. */
  label: string;
  maxColumns?: number;
  /** Turns a name into one that the format allows. */
  legalName?(name: string): string;
  /** Names that differ only in letter case count as one. */
  ignoresCase?: boolean;
}

export interface Column {
  name: string;
  /** The dotted name before the format had its say. */
  wanted: string;
  type: ColumnType;
  /** Where its cell stands in a row. */
  slot: number;
}

/** A row's cells by slot. It ends at the last slot that its record uses. */
export type Row = (Cell | undefined)[];

interface Field {
  steps: string[];
  children: Map<string, Field>;
  types: TypeFinder;
  /** Set once the field has held something other than an object with fields. */
  slot?: number;
}

/** Excel's limit, which also bounds the memory for records whose keys never repeat. */
const MAX_COLUMNS = 16_384;

/** The column of records that are not objects. */
const WHOLE_RECORD = "value";

function newField(steps: string[]): Field {
  return { steps, children: new Map(), types: new TypeFinder() };
}

function dottedName({ steps }: Field): string {
  return steps.length === 0 ? WHOLE_RECORD : steps.join(".");
}

/** Fields in order of first sight, with those of one object side by side. */
function columnFields(field: Field): Field[] {
  // A null where other records have an object only means that the object's columns are empty.
  const isColumn = field.slot !== undefined && (field.types.hasValues || field.children.size === 0);
  return [...(isColumn ? [field] : []), ...[...field.children.values()].flatMap(columnFields)];
}

/** Flattens records into rows, and learns the columns from them. */
export class ColumnFinder {
  private readonly root = newField([]);
  private readonly rules: ColumnRules;
  private slots = 0;

  constructor(rules: ColumnRules) {
    this.rules = rules;
  }

  flatten(record: ExactJson): Row {
    const row: Row = [];
    if (!(record instanceof Map) || record.size > 0) this.place(record, this.root, row);
    return row;
  }

  /** At least one, since few programs open a table without columns. */
  columns(alterations: Alterations): Column[] {
    if (this.slots === 0) this.root.slot = 0;
    const fields = columnFields(this.root);
    const names = this.uniqueNames(fields);
    return fields.map((field) => {
      const name = names.get(field) ?? "";
      if (name !== dottedName(field)) {
        alterations.note("COLUMN_RENAMED", `${formatPointer(field.steps) || "the whole record"} is "${name}"`);
      }
      return { name, wanted: dottedName(field), type: field.types.type, slot: field.slot ?? 0 };
    });
  }

  private place(value: ExactJson, field: Field, row: Row): void {
    if (value instanceof Map && value.size > 0) {
      for (const [key, member] of value) {
        let child = field.children.get(key);
        if (!child) {
          // A copy, since a slice would keep the whole record's text alive.
          const ownKey = structuredClone(key);
          child = newField([...field.steps, ownKey]);
          field.children.set(ownKey, child);
        }
        this.place(member, child, row);
      }
      return;
    }
    const cell = cellOf(value);
    field.slot ??= this.nextSlot(field);
    field.types.add(cell);
    row[field.slot] = cell;
  }

  private nextSlot(field: Field): number {
    const { label, maxColumns = MAX_COLUMNS } = this.rules;
    if (this.slots < maxColumns) return this.slots++;
    const message = `The records have more than ${maxColumns.toLocaleString("en")} different fields, the limit for ${label}; ${formatPointer(field.steps)} is one too many. Write JSONL, JSON or XML instead.`;
    throw new RootlineError("TOO_MANY_COLUMNS", message, { kind: "too_large" });
  }

  /** A top-level key that is fine as it is keeps its name. The others take what is left, with a number if need be. */
  private uniqueNames(fields: Field[]): Map<Field, string> {
    const { legalName = (name: string): string => name, ignoresCase } = this.rules;
    const names = new Map<Field, string>();
    const taken = new Set<string>();
    function claim(field: Field, name: string): void {
      const folded = ignoresCase ? name.toLowerCase() : name;
      if (names.has(field) || taken.has(folded)) return;
      taken.add(folded);
      names.set(field, name);
    }
    const wishes = fields.map((field, index) => {
      const name = legalName(dottedName(field).toWellFormed().replaceAll("\0", "\ufffd") || `column_${index + 1}`);
      return { field, name };
    });
    for (const { field, name } of wishes) if (field.steps.length === 1 && name === field.steps[0]) claim(field, name);
    for (const { field, name } of wishes) claim(field, name);
    const lastNumbers = new Map<string, number>();
    for (const { field, name } of wishes) {
      while (!names.has(field)) {
        const number = (lastNumbers.get(name) ?? 1) + 1;
        lastNumbers.set(name, number);
        claim(field, `${name}_${number}`);
      }
    }
    return names;
  }
}
