import type { ExactJson } from "../../record/exact-json.ts";
import { isPointer } from "../../record/pointer.ts";
import { walkFields } from "../../record/profile.ts";
import { IdCandidate } from "./id-candidate.ts";
import { countDistinct, UniquenessCheck } from "./id-uniqueness.ts";
import type { IdReport } from "./report.ts";

const MOST_CANDIDATES = 32;
const MOST_PARTS = 4;
const MOST_PART_CANDIDATES = 12;

/** The hashes to hold, at 8 bytes each. The check ends at the record that uses them up. */
const MOST_HASHES = 4_000_000;

/** A part must tell apart more than a few stray records, or it only hides that the rest of the key has duplicates. */
const NEARLY_UNIQUE = 0.95;

type Key = IdCandidate[];

function costOf(key: Key): number {
  return key.reduce((sum, part) => sum + part.cost, 0);
}

function byCost(left: IdCandidate, right: IdCandidate): number {
  return left.cost - right.cost;
}

function columnsOf(key: Key): number[][] {
  return key.map(({ hashes }) => hashes);
}

function subsets(parts: Key): Key[] {
  const keys: Key[] = [[]];
  for (const part of parts) keys.push(...keys.filter((key) => key.length < MOST_PARTS).map((key) => [...key, part]));
  return keys;
}

/** Looks for the fields that identify a record. It prefers no id to one that is unique only by chance. */
export class IdFinder {
  private candidates: IdCandidate[] = [];
  private rows = 0;
  /** The first field that is named like the id, and the record that ruled it out. */
  private dropped: string | undefined;

  add(record: ExactJson): void {
    if (this.rows === 0) this.candidates = this.candidatesIn(record);
    if (this.rows * this.candidates.length >= MOST_HASHES) return;
    this.rows++;
    this.candidates = this.candidates.filter((candidate) => {
      if (candidate.add(record)) return true;
      if (candidate.isNamedAsId)
        this.dropped ??= `${candidate.path} has no usable value in record ${this.rows.toLocaleString("en")}.`;
      return false;
    });
  }

  report(): IdReport {
    const paths = this.find()?.map(({ path }) => path) ?? [];
    const rows = this.rows.toLocaleString("en");
    const reason = paths.length > 0 ? `It is filled and unique in all ${rows} records checked.` : this.whyNone();
    return { paths, checked_rows: this.rows, reason };
  }

  private candidatesIn(record: ExactJson): IdCandidate[] {
    const all: IdCandidate[] = [];
    walkFields(record, (path, value, isListed) => {
      if (!isListed && isPointer(path) && !(value instanceof Map || Array.isArray(value)))
        all.push(new IdCandidate(path));
    });
    const best = new Set(
      all
        .filter(({ role }) => role !== "value")
        .sort(byCost)
        .slice(0, MOST_CANDIDATES),
    );
    return all.filter((candidate) => best.has(candidate));
  }

  private find(): Key | undefined {
    const check = new UniquenessCheck();
    const isUnique = (key: Key): boolean => check.isUnique(columnsOf(key));
    const singles = this.candidates.filter(({ canStandAlone }) => canStandAlone).sort(byCost);
    const named = singles.find((single) => single.isNamedAsId && isUnique([single]));
    if (named) return [named];

    const sizes = new Map(this.candidates.map((part) => [part, countDistinct([part.hashes])]));
    const varied = this.candidates.filter(
      (part) => part.canBePart && (sizes.get(part) ?? 0) > 1 && sizes.get(part) !== this.rows,
    );
    const best = new Set(varied.toSorted(byCost).slice(0, MOST_PART_CANDIDATES));
    const composites = subsets(varied.filter((part) => best.has(part))).filter((key) => key.length > 1);
    const plausible = composites.filter((key) => this.isNoCoincidence(key, sizes, composites.length));
    const keys = [...singles.map((single) => [single]), ...plausible].sort(
      (left, right) => costOf(left) - costOf(right),
    );
    const unique: Key[] = [];
    return keys.find((key) => {
      const isPadded = unique.some((smaller) => smaller.every((part) => key.includes(part)));
      if (isPadded || !isUnique(key)) return false;
      unique.push(key);
      return this.needsEveryPart(key);
    });
  }

  /** Unrelated fields would repeat a combination about `expected` times. Finding no repeat then shows a rule. */
  private isNoCoincidence(key: Key, sizes: Map<IdCandidate, number>, tries: number): boolean {
    const combinations = key.reduce((product, part) => product * (sizes.get(part) ?? 1), 1);
    if (combinations < this.rows) return false;
    if (key.every((part) => part.isNamedAsId || part.role === "ordinal")) return true;
    const expected = (this.rows * (this.rows - 1)) / 2 / combinations;
    return expected >= (key.some((part) => part.isNamedAsId) ? 1 : 3) + Math.log(tries);
  }

  private needsEveryPart(key: Key): boolean {
    if (key.length === 1) return true;
    return key.every((part) => {
      const rest = countDistinct(columnsOf(key.filter((other) => other !== part)));
      return part.role === "ordinal" || rest <= Math.min(this.rows * NEARLY_UNIQUE, this.rows - 2);
    });
  }

  private whyNone(): string {
    if (this.rows === 0) return "There are no JSON records to take an id from.";
    const [named] = this.candidates.filter(({ isNamedAsId }) => isNamedAsId).sort(byCost);
    const repeats = named && (this.rows - countDistinct([named.hashes])).toLocaleString("en");
    const cause =
      this.dropped ??
      (named
        ? `${named.path} repeats an earlier value in ${repeats} of the records.`
        : "No field looks like an id and is unique.");
    return `${cause} Without an id, a record is known by a hash of its content: equal records are one, and a changed one is new.`;
  }
}
