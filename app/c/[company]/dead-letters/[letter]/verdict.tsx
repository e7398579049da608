import type { ReactNode } from "react";
import type { Verdict } from "../../../../../lib/ops/dead-letters/fix.ts";
import { shorten } from "../../../../_kit/format.ts";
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

/** What a replay would do with the text in the editor. */
export function VerdictNotice({
  company,
  pipeline,
  verdict,
}: {
  company: string;
  pipeline: string;
  verdict: Verdict;
}): ReactNode {
  const { result, recordId, issues } = verdict;
  const { tone, title, before, after } = WORDS[result];
  const id = recordId !== null && <code className="font-semibold">{shorten(recordId, 80)}</code>;
  return (
    <Notice tone={tone} title={title}>
      <p>
        {before}
        {recordId === null || result === "new" ? (
          id
        ) : (
          <a href={recordPath(company, pipeline, recordId)} target="_blank" rel="noreferrer" className="link">
            {id}
          </a>
        )}
        {after}
      </p>
      <IssueList issues={issues} />
    </Notice>
  );
}
