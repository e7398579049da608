import { zeroCounts } from "../../record/counts.ts";
import { moveDeadLetters } from "../../store/dead-letters/status.ts";
import type { Run } from "../../store/runs/select.ts";
import type { Writer } from "../../store/runs/writer.ts";
import type { RunResult } from "../run.ts";

const BATCH = 2000;

/** Executes a run that discards or reopens dead letters. It stores no record, so each of them counts as filtered. */
export async function moveLetters({ kind, selection }: Run, writer: Writer, signal: AbortSignal): Promise<RunResult> {
  const to = kind === "discard" ? "discarded" : "open";
  for (let total = 0; ; ) {
    signal.throwIfAborted();
    const { counts } = await writer.commit(async (sql, headSeq) => {
      const moved = await moveDeadLetters(sql, writer.pipelineId, selection ?? {}, { to, limit: BATCH });
      const read = total + moved;
      return {
        headSeq,
        recordsAdded: 0,
        deadLettersOpened: to === "open" ? moved : -moved,
        checkpoint: undefined,
        counts: { ...zeroCounts(), read, filtered: read },
        tallies: { [to === "open" ? "reopened" : "discarded"]: read },
      };
    });
    if (counts.read - total < BATCH) return { whole: false, counts };
    total = counts.read;
  }
}
