import type { ReactNode } from "react";
import type { Verdict } from "../../../../../lib/ops/dead-letters/fix.ts";
import { shortenId } from "../../../../_kit/format.ts";
import { IssueList, Notice } from "../../../../_kit/notice.tsx";
import { recordPath } from "../../../../_kit/paths.ts";
import type { Tone } from "../../../../_kit/status.tsx";

const WORDS: Record<Verdict["result"], { tone: Tone; title: string; before?: string; after?: string }> = {
  rejected: { tone: "bad", title: "The contract would reject this." },
  filtered: { tone: "warn", title: "The pipeline's filter leaves this out. Discard it instead." },
  new: { tone: "good", title: "It passes.", before: "A replay adds the new record ", after: "." },
  changed: {
    tone: "good",
    title: "It passes.",
    before: "A replay changes the record ",
    after: ", and keeps its earlier version.",
  },
  unchanged: {
    tone: "good",
    title: "It passes.",
    before: "The record ",
    after: " holds this already, so a replay only resolves the dead letter.",
  },
  superseded: {
    tone: "warn",
    title: "It passes, but comes too late.",
    before: "The source has since sent a newer version of ",
    after: ", which stays. A replay closes the dead letter as superseded.",
  },
  merged: { tone: "good", title: "It passes.", before: "A replay merges this in place of the input record." },
};

interface VerdictProps {
  company: string;
  pipeline: string;
  verdict: Verdict;
}

/** It opens in another tab, so that the fix stays as typed. */
function RecordLink({ company, pipeline, id }: Omit<VerdictProps, "verdict"> & { id: string }): ReactNode {
  return (
    <a href={recordPath(company, pipeline, id)} target="_blank" rel="noreferrer" className="link">
      <code className="font-semibold">{shortenId(id, 80)}</code>
    </a>
  );
}

/** A record is replaced only by one with the same id, which is easy to overlook when the fix is to give it one. */
function Beside({ verdict: { result, beside }, ...place }: VerdictProps): ReactNode {
  if (!beside) return null;
  const { originalId, storedId, deletesOld } = beside;
  if (storedId === null) {
    if (result !== "new") return null;
    return (
      <p className="mt-1 text-muted">
        The original had no id, so this replaces nothing. To correct a stored record, give it that record's id.
      </p>
    );
  }
  const isOwnId = storedId === originalId;
  return (
    <p className="mt-1">
      {isOwnId ? "The record " : "The original is already stored as "}
      <RecordLink {...place} id={storedId} />
      {isOwnId ? " has the original's id, and" : ", which"} stays beside it.{" "}
      {isOwnId && "To replace that record, keep its id. "}
      {deletesOld
        ? "The next whole read that lacks it marks it deleted."
        : !isOwnId && "To have it marked deleted, turn on “Detect deletes” in the pipeline and run it."}
    </p>
  );
}

/** What a replay would do with the text in the editor. */
export function VerdictNotice({ verdict, ...place }: VerdictProps): ReactNode {
  const { result, recordId, issues, beside } = verdict;
  const { tone, title, before, after } = WORDS[result];
  const isDoubled = Boolean(beside?.storedId);
  return (
    <Notice tone={isDoubled ? "warn" : tone} title={isDoubled ? "It passes, but leaves two records." : title}>
      <p>
        {before}
        {recordId !== null &&
          (result === "new" ? (
            <code className="font-semibold">{shortenId(recordId, 80)}</code>
          ) : (
            <RecordLink {...place} id={recordId} />
          ))}
        {after}
      </p>
      <Beside {...place} verdict={verdict} />
      <IssueList issues={issues} />
    </Notice>
  );
}
