import type { Sql } from "../../../db/connect.ts";
import { type Item, replayItem } from "../../record/item.ts";
import type { Outcome } from "../../record/outcome.ts";
import type { Batch, Source } from "../../sources/source.ts";
import { loadStandings, type Standing, saveVerdicts, type Verdict } from "../../store/dead-letters/replay.ts";
import { type DeadLetter, readDeadLetters } from "../../store/dead-letters/select.ts";
import type { DeadLetterSelection } from "../../store/dead-letters/selection.ts";
import { Content } from "../../store/records/content.ts";
import { LogPlan } from "../../store/records/plan.ts";
import { type Decision, type OpenBatch, startingCounts } from "./decision.ts";

interface Attempt {
  letter: DeadLetter;
  outcome: Outcome;
  standing: Standing;
  content: Content | undefined;
}

/** A dead letter as an item: its fix if it has one, else what the source sent. */
function itemOfLetter({ fix, payload, errors, position }: DeadLetter): Item {
  // A fix passed the contract before it was redacted, so the original's errors do not bind it.
  return replayItem(fix ?? payload, fix ? [] : errors, position);
}

function recordIdOf(outcome: Outcome | undefined): string | null {
  return (outcome?.status === "filtered" ? undefined : outcome?.recordId) ?? null;
}

/** Takes a fixed set of open dead letters through the current contract, once. */
export class Replay {
  private readonly pipelineId: number;
  private readonly letters = new WeakMap<Batch, DeadLetter[]>();

  constructor(pipelineId: number) {
    this.pipelineId = pipelineId;
  }

  async *read(sql: Sql, selection: DeadLetterSelection): Source {
    for await (const page of readDeadLetters(sql, this.pipelineId, { ...selection, status: "open" })) {
      for (const [metadata, letters] of Map.groupBy(page, ({ origin }) => JSON.stringify(origin.metadata))) {
        const batch: Batch = { metadata: JSON.parse(metadata), items: letters.map(itemOfLetter) };
        this.letters.set(batch, letters);
        yield batch;
      }
    }
    return { whole: false };
  }

  /** A dead letter that is superseded, or that somebody closed meanwhile, counts as filtered. */
  async decide({ sql, log }: OpenBatch, batch: Batch, outcomes: Outcome[]): Promise<Decision> {
    const attempts = await this.attemptsOf(sql, batch, outcomes);
    const contents = attempts.flatMap(({ content }) => content ?? []);
    const plan = await LogPlan.load(sql, log, contents);
    const counts = startingCounts(batch);
    counts.filtered += outcomes.length - attempts.length;

    const verdicts = attempts.map(({ letter, outcome, standing, content }): Verdict => {
      const verdict = { id: letter.id, recordId: recordIdOf(outcome), errors: letter.errors };
      if (outcome.status === "rejected") {
        counts.rejected++;
        return { ...verdict, status: "open", errors: outcome.errors };
      }
      const isSuperseded = content && standing.isSuperseded && !plan.isCurrent(content);
      counts[content && !isSuperseded ? plan.put(content) : "filtered"]++;
      return { ...verdict, status: isSuperseded ? "superseded" : "resolved" };
    });
    await saveVerdicts(sql, verdicts);

    const { open: failed = [], resolved = [], superseded = [] } = Object.groupBy(verdicts, ({ status }) => status);
    const tallies = { resolved: resolved.length, superseded: superseded.length };
    return { plan, counts, tallies, rejectedIds: failed.map(({ id }) => id), opened: failed.length - verdicts.length };
  }

  /** In the order that the source last sent them, so that the latest of one record ends up current. */
  private async attemptsOf(sql: Sql, batch: Batch, outcomes: Outcome[]): Promise<Attempt[]> {
    const letters = this.letters.get(batch) ?? [];
    const candidates = letters.map(({ id, fix }, index) => ({ id, fix, recordId: recordIdOf(outcomes[index]) }));
    const standings = await loadStandings(sql, this.pipelineId, candidates);
    const attempts = letters.flatMap((letter, index): Attempt[] => {
      const outcome = outcomes[index];
      const standing = standings.get(letter.id);
      if (!outcome || !standing) return [];
      return [
        {
          letter,
          outcome,
          standing,
          content: outcome.status === "accepted" ? new Content(outcome, letter.id) : undefined,
        },
      ];
    });
    return attempts.sort((left, right) => left.standing.batchId - right.standing.batchId);
  }
}
