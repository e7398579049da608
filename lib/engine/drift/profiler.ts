import { parseExact } from "../../record/exact-json.ts";
import { isUnreadable } from "../../record/item.ts";
import type { Outcome } from "../../record/outcome.ts";
import { FieldTree } from "./field.ts";
import { knownFieldsPattern } from "./pattern.ts";

/** The first records are all sampled, then one in so many. A prime does not fall in step with a pattern in the data. */
const FIRST_RECORDS = 300;
const SAMPLE_EVERY = 101;

/** Bounds on the work for a batch whose records all look new, and on the stack that a match takes. */
const MOST_EXTRA_PARSES = 100;
const MOST_EXTRA_CHARACTERS = 256 * 1024;
const LONGEST_MATCHED = 32 * 1024;

/** The light profile of one read. It parses a sample, and beyond that only a record that shows something new. */
export class Profiler {
  readonly tree = new FieldTree();
  records = 0;
  /** All were rows of a table. */
  tabular = true;
  private pattern: RegExp | undefined;
  private patternRevision = -1;

  /** Rejected records count too, or a column whose loss rejects them all would go unseen. */
  add(outcomes: readonly Outcome[], tabular: boolean): void {
    let extraParses = 0;
    let extraCharacters = 0;
    for (const outcome of outcomes) {
      if (outcome.status === "filtered" || outcome.payload.kind !== "Json") continue;
      if (outcome.status === "rejected" && isUnreadable(outcome.errors)) continue;
      const { text } = outcome.payload;
      this.tabular &&= tabular;
      const isSampled = ++this.records <= FIRST_RECORDS || this.records % SAMPLE_EVERY === 0;
      if (!isSampled) {
        const isSpent = extraParses === MOST_EXTRA_PARSES || extraCharacters > MOST_EXTRA_CHARACTERS;
        if (isSpent || this.isKnown(text, extraParses)) continue;
        extraParses++;
        extraCharacters += text.length;
      }
      this.tree.add(parseExact(text), isSampled, tabular);
    }
  }

  /** A pattern is dear to compile, so a batch makes a new one only after its first misses, and then each tenth. */
  private isKnown(text: string, misses: number): boolean {
    if (this.patternRevision !== this.tree.revision && (misses < 2 || misses % 10 === 0)) {
      this.pattern = knownFieldsPattern(this.tree.root);
      this.patternRevision = this.tree.revision;
    }
    return text.length <= LONGEST_MATCHED && this.pattern?.test(text) === true;
  }
}
