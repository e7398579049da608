import type { ExactJson } from "../../record/exact-json.ts";
import { type FieldType, fieldType } from "../../record/profile.ts";

/** What is known of the values at one place in the records. A record is itself a field. */
export interface Field {
  types: FieldType[];
  /** Of the sampled objects that could have held it, how many did. */
  present: number;
  /** How many of its sampled values were objects. */
  objects: number;
  /** In a baseline: how many did not hold it, and how many more have not since the last read that saw it. */
  absent: number;
  missed: number;
  members: Map<string, Field>;
  items?: Field;
  /** Its keys are data, such as ids or dates, so its members are not looked at. */
  isMap?: boolean;
}

export const MOST_FIELDS = 1000;
export const MOST_LEVELS = 8;
const MOST_NESTED_MEMBERS = 200;
const LONGEST_KEY = 200;

/** An address, a URL, a date, a number, an id or a hash. */
const DATA_KEY = /.@.+\.|:\/\/|^[\d.:+-]+$|\d{4}-\d\d|\d{5}|^[\da-f]{8}-?[\da-f]{4}-?[\da-f]{4}/i;

export function newField(): Field {
  return { types: [], present: 0, objects: 0, absent: 0, missed: 0, members: new Map() };
}

export function countFields({ members, items }: Field): number {
  return members.values().reduce((sum, member) => sum + countFields(member), 1 + (items ? countFields(items) : 0));
}

export function markAsMap(field: Field): void {
  field.isMap = true;
  field.members.clear();
}

/** Keys that are plain words give a map away by being many, and nearly all rare. */
export function hasMapKeys({ members, objects }: Field, isRecord: boolean): boolean {
  const rare = members.values().reduce((sum, { present }) => sum + Number(present * 3 <= objects), 0);
  const isSparse = rare >= members.size * 0.9;
  if (isRecord) return isSparse && members.size > MOST_NESTED_MEMBERS;
  return members.size > MOST_NESTED_MEMBERS || (isSparse && members.size >= 6);
}

/** Gathers the fields of records, in bounded memory. */
export class FieldTree {
  readonly root = newField();
  /** Grows with each new field or type. */
  revision = 0;
  private size = 1;

  /** Only a sampled record counts toward how common a field is. A table's columns may be named like data. */
  add(record: ExactJson, isSampled: boolean, tabular: boolean): void {
    if (record instanceof Map) this.note(this.root, record, { weight: Number(isSampled), tabular }, 0);
  }

  private note(field: Field, value: ExactJson, how: { weight: number; tabular: boolean }, level: number): void {
    const type = fieldType(value);
    if (!field.types.includes(type)) {
      field.types.push(type);
      this.revision++;
    }
    field.present += how.weight;
    if (level === MOST_LEVELS) return;
    if (Array.isArray(value) && value.length > 0) {
      field.items ??= newField();
      for (const item of value) this.note(field.items, item, how, level + 1);
    }
    if (!(value instanceof Map)) return;
    field.objects += how.weight;
    for (const [key, member] of value) {
      if (field.isMap) return;
      const known = field.members.get(key) ?? this.addMember(field, key, level === 0, how.tabular);
      if (known) this.note(known, member, how, level + 1);
    }
  }

  private addMember(field: Field, key: string, isRecord: boolean, tabular: boolean): Field | undefined {
    const isData = key.length > LONGEST_KEY || (!tabular && DATA_KEY.test(key));
    if (!isRecord && (isData || field.members.size > MOST_NESTED_MEMBERS)) {
      markAsMap(field);
      this.size = countFields(this.root);
      this.revision++;
    }
    if (field.isMap || isData || this.size >= MOST_FIELDS) return undefined;
    const member = newField();
    // A copy, since a slice would keep its whole record in memory.
    field.members.set(Buffer.from(key, "utf16le").toString("utf16le"), member);
    this.size++;
    return member;
  }
}

export function stringifyField(field: Field): string {
  return JSON.stringify(field, (_key, value) => (value instanceof Map ? [...value] : value));
}

export function parseField(text: string): Field {
  return JSON.parse(text, (key, value) => (key === "members" ? new Map(value) : value));
}
