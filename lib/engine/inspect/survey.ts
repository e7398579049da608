import type { Issue } from "../../base/errors.ts";
import { type Counts, zeroCounts } from "../../record/counts.ts";
import { type ExactJson, parseExact } from "../../record/exact-json.ts";
import { isUnreadable } from "../../record/item.ts";
import type { Outcome, Rejected } from "../../record/outcome.ts";
import { payloadBytes } from "../../record/payload.ts";
import { walkFields } from "../../record/profile.ts";
import type { Batch } from "../../sources/source.ts";
import type { Target } from "../run.ts";
import { FieldProfile } from "./field-profile.ts";
import { IdFinder } from "./id-finder.ts";
import { detached } from "./range.ts";
import type { FieldReport, RejectReport } from "./report.ts";

const MOST_FIELDS = 500;
const LONGEST_PATH = 1000;

/** How many distinct values are counted exactly. Later fields get less, so that wide records stay within bounds. */
const FIRST_FIELDS = 20;
const EXACT_IN_FIRST = 20_000;
const EXACT_IN_LATER = 2000;

function describeFirst({ position = {} }: Rejected, { message }: Issue): string {
  const place = Object.entries(position).map((entry) => entry.join(" "));
  return place.length > 0 ? `${place.join(", ")}: ${message}` : message;
}

/** A target that stores nothing, and learns what the records are like. */
export class Survey implements Target {
  readonly id = new IdFinder();
  readonly rejections = new Map<string, RejectReport>();
  areFieldsCapped = false;
  /** The records came from more than one file or archive member, which need not be alike. */
  hasManyOrigins = false;
  /** The text of the first item, which may be a wrapper around the real records. */
  firstText: string | undefined;
  private readonly profiles = new Map<string, FieldProfile>();
  private readonly warn: (issue: Issue) => void;
  private origin: string | null | undefined;
  private records = 0;

  constructor(warn: (issue: Issue) => void) {
    this.warn = warn;
  }

  async commit({ metadata, filtered = 0 }: Batch, outcomes: Outcome[]): Promise<Counts> {
    this.origin ??= metadata.source_details?.locator;
    this.hasManyOrigins ||= this.origin !== metadata.source_details?.locator;
    const counts = { ...zeroCounts(), read: outcomes.length + filtered, filtered };
    for (const outcome of outcomes) {
      counts[outcome.status === "accepted" ? "new" : outcome.status]++;
      if (outcome.status === "filtered") continue;
      if (outcome.status === "rejected") this.countRejection(outcome);
      else outcome.warnings.forEach(this.warn);
      const { payload } = outcome;
      this.firstText ??= payloadBytes(payload).toString();
      if (payload.kind === "Binary" || (outcome.status === "rejected" && isUnreadable(outcome.errors))) continue;
      this.addRecord(payload.kind === "Json" ? parseExact(payload.text) : payload.text);
    }
    return counts;
  }

  fields(): FieldReport[] {
    return Array.from(this.profiles.values(), (profile) => profile.report(this.records));
  }

  private addRecord(record: ExactJson): void {
    walkFields(record, (path, value) => (this.profiles.get(path) ?? this.newProfile(path))?.add(value, this.records));
    this.id.add(record);
    this.records++;
  }

  private newProfile(path: string): FieldProfile | undefined {
    if (this.profiles.size >= MOST_FIELDS || path.length > LONGEST_PATH) {
      this.areFieldsCapped = true;
      return undefined;
    }
    const ownPath = detached(path);
    const profile = new FieldProfile(ownPath, this.profiles.size < FIRST_FIELDS ? EXACT_IN_FIRST : EXACT_IN_LATER);
    this.profiles.set(ownPath, profile);
    return profile;
  }

  private countRejection(outcome: Rejected): void {
    for (const error of outcome.errors) {
      const entry = this.rejections.get(error.code) ?? {
        code: error.code,
        count: 0,
        first: describeFirst(outcome, error),
      };
      entry.count++;
      this.rejections.set(error.code, entry);
    }
  }
}
