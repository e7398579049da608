import { ArchiveRestore, CircleMinus, Download, RotateCcw } from "lucide-react";
import type { ReactNode } from "react";
import type { PlacedIssue } from "../../../../../lib/ops/dead-letters/places.ts";
import type { DeadLetter } from "../../../../../lib/ops/types.ts";
import { ActionButton, ButtonLink } from "../../../../_kit/button.tsx";
import { PayloadDiff } from "../../../../_kit/diff.tsx";
import { plural, shorten } from "../../../../_kit/format.ts";
import { Empty, Facts, Section } from "../../../../_kit/layout.tsx";
import { Link } from "../../../../_kit/link.tsx";
import { IssueList, Notice } from "../../../../_kit/notice.tsx";
import { companyPath, pipelinePath, recordPath, runPath } from "../../../../_kit/paths.ts";
import { PayloadView } from "../../../../_kit/payload.tsx";
import { STATUSES } from "../../../../_kit/status.tsx";
import { Time } from "../../../../_kit/time.tsx";
import { describePlace } from "../../_parts/place.ts";
import { discardAction, type LetterPlace, reopenAction, replayAction } from "../actions.ts";

export interface LetterProps {
  place: LetterPlace;
  letter: DeadLetter & { pipeline: string };
}

export function DiscardOrReopen({ place, letter }: LetterProps): ReactNode {
  const isOpen = letter.status === "open";
  return (
    <ActionButton action={(isOpen ? discardAction : reopenAction).bind(null, place)}>
      {isOpen ? <CircleMinus /> : <ArchiveRestore />} {isOpen ? "Discard" : "Reopen"}
    </ActionButton>
  );
}

/** How a closed dead letter ended, and where to go from here. */
export function Closure({ place: { company }, letter, next }: LetterProps & { next: ReactNode }): ReactNode {
  const { status, fix, recordId, pipeline, position } = letter;
  const { tone, label, sentence } = STATUSES[status];
  const hasRecord = status !== "discarded" && recordId !== null && position?.input === undefined;
  const record = hasRecord && <ButtonLink href={recordPath(company, pipeline, recordId)}>See the record</ButtonLink>;
  return (
    <Notice
      tone={tone}
      title={status === "resolved" && fix ? "Fixed and replayed." : `${label}.`}
      actions={
        <>
          {record}
          {next}
        </>
      }
    >
      {status === "resolved" && fix
        ? "If the source sends the same bad payload again, the fix takes its place."
        : sentence}
    </Notice>
  );
}

export function Original({
  place: { company, id },
  letter,
  errors,
}: LetterProps & { errors: PlacedIssue[] }): ReactNode {
  const { payload } = letter;
  const isPlaced = ({ path, offset }: PlacedIssue): boolean =>
    payload.kind === "Json" ? path !== null : payload.kind === "Text" && offset !== undefined;
  const unplaced = errors.filter((error) => !isPlaced(error));
  const download = (
    <a
      href={companyPath(company, "/dead-letters/export", { id, status: "all" })}
      className="quiet-link flex items-center gap-1.5 py-1 text-xs text-muted"
    >
      <Download className="size-3.5" /> Download
    </a>
  );
  return (
    <Section flush title="Original" description="As the source sent it. It never changes." actions={download}>
      {unplaced.length > 0 && (
        <div className="border-b bg-bad-soft px-4 py-2 text-xs font-medium text-bad">
          <IssueList issues={unplaced} />
        </div>
      )}
      <PayloadView payload={payload} marks={errors.filter(isPlaced)} />
    </Section>
  );
}

export function StoredFix({ letter: { payload, fix } }: LetterProps): ReactNode {
  if (!fix) return null;
  return (
    <Section flush title="The fix">
      <PayloadDiff before={payload} after={fix} />
    </Section>
  );
}

export function ReplayOnly({ place }: LetterProps): ReactNode {
  const replay = (
    <ActionButton variant="primary" action={replayAction.bind(null, place)}>
      <RotateCcw /> Replay as it is
    </ActionButton>
  );
  return (
    <Section title="Your fix">
      <Empty title="It cannot be edited here" action={replay}>
        It is binary, or over a million characters long. Mend it in the source, or change the contract and replay it.
      </Empty>
    </Section>
  );
}

export function LetterDetails({ place: { company }, letter }: LetterProps): ReactNode {
  const { pipeline, recordId, errors, seenCount, firstSeenAt, lastSeenAt, lastRunId, closedAt } = letter;
  return (
    <Section title="Details">
      <Facts
        facts={{
          Pipeline: (
            <Link href={pipelinePath(company, pipeline)} className="link">
              {pipeline}
            </Link>
          ),
          "Place in the source": describePlace(letter),
          "Record id": recordId !== null && <code>{shorten(recordId, 200)}</code>,
          "First seen": <Time at={firstSeenAt} />,
          "Last seen": (
            <>
              <Time at={lastSeenAt} />, in{" "}
              <Link href={runPath(company, lastRunId)} className="link">
                run #{lastRunId}
              </Link>
            </>
          ),
          Sent: seenCount === 1 ? "once" : plural(seenCount, "time"),
          Closed: closedAt && <Time at={closedAt} />,
          Code: <code className="text-xs">{[...new Set(errors.map(({ code }) => code))].join(", ")}</code>,
        }}
      />
    </Section>
  );
}
