import { formatPointer, matchColumn } from "../../record/pointer.ts";
import type { FieldType } from "../../record/profile.ts";
import type { FieldChange } from "../../store/drift/changes.ts";
import { countFields, type Field, hasMapKeys, MOST_FIELDS, markAsMap, newField } from "./field.ts";

/** What decides how much a field's absence from a read says. */
export interface ReadFacts {
  /** It saw all that the source holds. */
  whole: boolean;
  tabular: boolean;
  requiredPaths: readonly string[];
}

/** Counts are scaled down to this many objects, so that a field is judged by its recent past. */
const REMEMBERED_OBJECTS = 1000;

/** A field that was always there is gone once this many objects in a row lack it. */
const MISSES_IN_WHOLE_READ = 3;
const MISSES_IN_PARTIAL_READS = 20;

/** An optional field is gone when a whole read of this many objects should have held it this many times. */
const LARGE_READ = 100;
const EXPECTED_SIGHTINGS = 30;

function valueTypes({ types }: Field): FieldType[] {
  return types.filter((type) => type !== "null");
}

/** Takes a read's fields into the baseline, and notes how they differ from it. */
class Comparison {
  readonly changes: FieldChange[] = [];
  private readonly facts: ReadFacts;
  private room: number;

  constructor(baseline: Field, facts: ReadFacts) {
    this.facts = facts;
    this.room = MOST_FIELDS - countFields(baseline);
  }

  absorb(known: Field, seen: Field, path: string): void {
    this.absorbTypes(known, seen, path);
    if (seen.items) {
      known.items ??= newField();
      this.absorb(known.items, seen.items, `${path}/*`);
    }
    if (seen.isMap) markAsMap(known);
    if (known.isMap || !seen.types.includes("object")) return;
    const noted = this.changes.length;
    this.absorbMembers(known, seen, path);
    if ((this.facts.tabular && path === "") || !(hasMapKeys(seen, path === "") || hasMapKeys(known, path === "")))
      return;
    markAsMap(known);
    this.changes.length = noted;
  }

  private absorbTypes(known: Field, seen: Field, path: string): void {
    const [before, after] = [valueTypes(known), valueTypes(seen)];
    const isRetyped = before.length > 0 && after.some((type) => !before.includes(type));
    if (isRetyped) this.changes.push({ kind: "retyped", path, before, after });
    const isReplaced =
      isRetyped && seen.present >= MISSES_IN_PARTIAL_READS && !after.some((type) => before.includes(type));
    if (isReplaced) Object.assign(known, { types: [], members: new Map(), objects: 0, items: undefined });
    known.types = [...new Set([...known.types, ...seen.types])];
  }

  private absorbMembers(known: Field, seen: Field, path: string): void {
    const hadMembers = known.members.size > 0;
    for (const [key, member] of known.members) {
      if (seen.members.has(key)) continue;
      member.missed += seen.objects;
      if (!this.isGone(member, seen.objects, path, key)) continue;
      this.changes.push({ kind: "gone", path: path + formatPointer([key]), before: valueTypes(member), after: [] });
      known.members.delete(key);
    }
    for (const [key, sighted] of seen.members) {
      const memberPath = path + formatPointer([key]);
      if (!known.members.has(key)) {
        if (this.room-- <= 0) continue;
        known.members.set(key, newField());
        if (hadMembers) this.changes.push({ kind: "added", path: memberPath, before: [], after: valueTypes(sighted) });
      }
      const member = known.members.get(key) as Field;
      countSighting(member, sighted.present, seen.objects);
      this.absorb(member, sighted, memberPath);
    }
    known.objects = Math.min(known.objects + seen.objects, REMEMBERED_OBJECTS);
  }

  private isGone({ present, absent, missed }: Field, objects: number, parent: string, key: string): boolean {
    const { whole, tabular, requiredPaths } = this.facts;
    if (present === 0) return false;
    const path = parent + formatPointer([key]);
    const isRequired = tabular ? matchColumn(path, requiredPaths) !== undefined : requiredPaths.includes(path);
    if (isRequired) return missed >= (whole ? 1 : MISSES_IN_WHOLE_READ);
    if (absent > 0)
      return whole && objects >= LARGE_READ && (objects * present) / (present + absent) >= EXPECTED_SIGHTINGS;
    if (tabular && parent === "") return missed > 0;
    return Math.min(present, missed) >= (whole ? MISSES_IN_WHOLE_READ : MISSES_IN_PARTIAL_READS);
  }
}

function countSighting(member: Field, present: number, objects: number): void {
  const [held, lacked] = [member.present + present, member.absent + member.missed + objects - present];
  const scale = Math.min(1, REMEMBERED_OBJECTS / (held + lacked));
  Object.assign(member, { present: Math.round(held * scale), absent: Math.floor(lacked * scale), missed: 0 });
}

/** Updates the baseline with what a read saw, and gives the fields that were added, are gone or changed their type. */
export function absorbRead(baseline: Field, seen: Field, facts: ReadFacts): FieldChange[] {
  const comparison = new Comparison(baseline, facts);
  comparison.absorb(baseline, seen, "");
  return comparison.changes;
}
