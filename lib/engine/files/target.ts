import { type Counts, zeroCounts } from "../../record/counts.ts";
import { EnvelopeWriter, type Origin } from "../../record/envelope.ts";
import type { Outcome, Rejected } from "../../record/outcome.ts";
import type { Batch } from "../../sources/source.ts";
import type { Target } from "../run.ts";
import type { DeadLetterSink } from "./dead-letter-sink.ts";
import { LineBuffer } from "./line-buffer.ts";
import type { Output } from "./output.ts";

/** Writes records and dead letters to files. Files have no history, so every accepted record counts as new. */
export class FileTarget implements Target {
  private readonly sender: Omit<Origin, "metadata">;
  private readonly records: Output;
  private readonly deadLetters: DeadLetterSink;
  private readonly lines = new LineBuffer();

  constructor(sender: Omit<Origin, "metadata">, records: Output, deadLetters: DeadLetterSink) {
    this.sender = sender;
    this.records = records;
    this.deadLetters = deadLetters;
  }

  async commit(batch: Batch, outcomes: Outcome[]): Promise<Counts> {
    const origin = { ...this.sender, metadata: batch.metadata };
    const envelopes = new EnvelopeWriter(origin);
    const now = Date.now();
    let accepted = 0;
    const rejected: Rejected[] = [];
    for (const outcome of outcomes) {
      if (outcome.status === "accepted") {
        this.lines.add(envelopes.record(outcome, now));
        accepted++;
      } else if (outcome.status === "rejected") rejected.push(outcome);
    }
    const read = outcomes.length + (batch.filtered ?? 0);
    const filtered = read - accepted - rejected.length;
    const counts = { ...zeroCounts(), read, new: accepted, rejected: rejected.length, filtered };

    if (accepted > 0) await this.records.write(this.lines.take());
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
