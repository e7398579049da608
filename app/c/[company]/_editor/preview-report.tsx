"use client";

import { type ReactNode, useState } from "react";
import type { Example, Fate, LetterReport, Preview } from "../../../../lib/ops/drafts/preview.ts";
import type { Payload } from "../../../../lib/record/payload.ts";
import { PayloadDiff } from "../../../_kit/diff.tsx";
import { formatCount, plural, shorten, shortenId, visible } from "../../../_kit/format.ts";
import { IssueList, Notice } from "../../../_kit/notice.tsx";
import { PayloadView } from "../../../_kit/payload.tsx";
import { Table } from "../../../_kit/table.tsx";

const FATES: Record<Fate, string> = {
  new: "New",
  changed: "Changed",
  unchanged: "Unchanged",
  filtered: "Filtered",
  rejected: "Rejected",
};

/** Whose examples are shown first. */
const BY_INTEREST: Fate[] = ["rejected", "changed", "new", "filtered", "unchanged"];

function payloadOf({ text, isJson }: NonNullable<Example["payload"]>): Payload {
  return { kind: isJson ? "Json" : "Text", text };
}

function ExampleView({ example, isFirst }: { example: Example; isFirst: boolean }): ReactNode {
  const { recordId, position = {}, payload, before, errors } = example;
  const place = Object.entries(position).map(([name, value]) => `${name.replaceAll("_", " ")} ${value}`);
  return (
    <details open={isFirst} className="border-t first:border-t-0">
      <summary className="px-4 py-2 wrap-anywhere">
        {recordId && <code className="mr-3 font-medium">id {shortenId(recordId, 40)}</code>}
        <span className="text-muted">{visible(place.join(", ")) || (!recordId && "A record")}</span>
        {errors?.[0] && <span className="ml-2 text-bad">{shorten(errors[0].message, 120)}</span>}
      </summary>
      {!payload && <p className="px-4 pb-3 text-muted">Its content is not shown, since it has not been redacted.</p>}
      {payload && before && <PayloadDiff before={payloadOf(before)} after={payloadOf(payload)} />}
      {payload && !before && <PayloadView payload={payloadOf(payload)} marks={errors} />}
      {payload?.isCut && <p className="px-4 pb-3 text-xs text-muted">Only its start is shown.</p>}
    </details>
  );
}

function LetterNotice({ letters: { open, checked, accepted, filtered } }: { letters: LetterReport }): ReactNode {
  const among =
    checked < open
      ? `the first ${formatCount(checked)} of ${plural(open, "open dead letter")}`
      : plural(open, "open dead letter");
  return (
    <Notice
      tone={accepted > 0 ? "good" : "neutral"}
      title={`This contract lets through ${accepted > 0 ? formatCount(accepted) : "none"} of ${among}.`}
    >
      {filtered > 0 && `Its filter would close ${formatCount(filtered)} more. `}
      {accepted + filtered > 0 && "Saving does not replay them: do that on the dead letters page."}
    </Notice>
  );
}

function describeSample({ counts, incomplete, resumed }: Preview): string {
  const read = incomplete ?? `The source gave ${counts.read === 0 ? "no records" : plural(counts.read, "record")}.`;
  return resumed ? `${read} The read went on from the checkpoint.` : read;
}

/** What a run would do. Each count opens its examples. */
export function PreviewReport({ preview }: { preview: Preview }): ReactNode {
  const { counts, reasons, examples, warnings, deadLetters } = preview;
  const [picked, setPicked] = useState<Fate>();
  const shown = picked && counts[picked] > 0 ? picked : BY_INTEREST.find((fate) => counts[fate] > 0);
  const own = examples.filter(({ fate }) => fate === shown);
  return (
    <div className="flex flex-col gap-3">
      <p className="text-muted">{visible(describeSample(preview))}</p>
      <div className="grid grid-cols-3 gap-2 sm:grid-cols-5">
        {(Object.keys(FATES) as Fate[]).map((fate) => (
          <button
            key={fate}
            type="button"
            aria-pressed={fate === shown}
            disabled={counts[fate] === 0}
            onClick={() => setPicked(fate)}
            className="rounded-lg border px-3 py-2 text-left enabled:hover:border-edge disabled:text-muted aria-pressed:border-accent aria-pressed:bg-accent-soft"
          >
            <span className="block text-xs text-muted">{FATES[fate]}</span>{" "}
            <span className="text-xl font-semibold tracking-tight">{formatCount(counts[fate])}</span>
          </button>
        ))}
      </div>
      {deadLetters && <LetterNotice letters={deadLetters} />}
      {warnings.length > 0 && (
        <Notice tone="warn" title="The run would warn.">
          <IssueList issues={warnings} />
        </Notice>
      )}
      {shown === "rejected" && (
        <div className="rounded-lg border">
          <Table
            label="Reasons"
            rows={reasons}
            rowKey={({ code, path }) => `${code} ${path}`}
            columns={[
              { header: "Reason", wide: true, cell: (reason) => <IssueList issues={[reason]} /> },
              { header: "Code", secondary: true, cell: ({ code }) => <code className="text-muted">{code}</code> },
              { header: "Records", align: "right", cell: ({ count }) => formatCount(count) },
            ]}
          />
        </div>
      )}
      {shown && own.length === 0 && (
        <p className="text-muted">
          The source left these out, such as those before the cursor, so there are no examples.
        </p>
      )}
      {own.length > 0 && (
        <section key={shown} aria-label="Examples" className="overflow-hidden rounded-lg border">
          {own.map((example, index) => (
            <ExampleView key={index} example={example} isFirst={index === 0} />
          ))}
        </section>
      )}
    </div>
  );
}
