import { type Counts, zeroCounts } from "../../record/counts.ts";
import { EnvelopeWriter, type Origin } from "../../record/envelope.ts";
import type { Outcome, Rejected } from "../../record/outcome.ts";
import type { Batch } from "../../sources/source.ts";
import type { Target } from "../run.ts";
import type { DeadLetterSink } from "./dead-letter-sink.ts";
import { joinLines, type Output } from "./output.ts";

/** Writes records and dead letters to files. Files have no history, so every accepted record counts as new. */
export class FileTarget implements Target {
  private readonly sender: Omit<Origin, "metadata">;
  private readonly records: Output;
  private readonly deadLetters: DeadLetterSink;

  constructor(sender: Omit<Origin, "metadata">, records: Output, deadLetters: DeadLetterSink) {
    this.sender = sender;
    this.records = records;
    this.deadLetters = deadLetters;
  }

  async commit(batch: Batch, outcomes: Outcome[]): Promise<Counts> {
    const origin = { ...this.sender, metadata: batch.metadata };
    const envelopes = new EnvelopeWriter(origin);
    const now = Date.now();
    const lines: string[] = [];
    const rejected: Rejected[] = [];
    for (const outcome of outcomes) {
      if (outcome.status === "accepted") lines.push(envelopes.record(outcome, now));
      else if (outcome.status === "rejected") rejected.push(outcome);
    }
    const read = outcomes.length + (batch.filtered ?? 0);
    const filtered = read - lines.length - rejected.length;
    const counts = { ...zeroCounts(), read, new: lines.length, rejected: rejected.length, filtered };

    if (lines.length > 0) await this.records.write(joinLines(lines));
    if (rejected.length > 0) await this.deadLetters.write(origin, rejected);
    if (batch.acknowledge) await this.publish();
    return counts;
  }

  /** Dead letters go first, so that whoever sees the records finds their dead letters in place. */
  async publish(): Promise<void> {
    await this.deadLetters.publish();
    await this.records.publish();
  }
}
