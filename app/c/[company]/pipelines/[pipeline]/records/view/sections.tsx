import type { ReactNode } from "react";
import type { StoredRecord } from "../../../../../../../lib/ops/records/get.ts";
import type { Version } from "../../../../../../../lib/ops/types.ts";
import { PayloadDiff } from "../../../../../../_kit/diff.tsx";
import { visible } from "../../../../../../_kit/format.ts";
import { Empty, Facts, Section } from "../../../../../../_kit/layout.tsx";
import { Link } from "../../../../../../_kit/link.tsx";
import { IssueList, Notice } from "../../../../../../_kit/notice.tsx";
import { deadLetterPath, pipelinePath, runPath } from "../../../../../../_kit/paths.ts";
import { PayloadView } from "../../../../../../_kit/payload.tsx";
import { StatusBadge } from "../../../../../../_kit/status.tsx";
import { Pager } from "../../../../../../_kit/table.tsx";
import { Time } from "../../../../../../_kit/time.tsx";
import { describePlace } from "../../../../_parts/place.ts";

/** What each section of a record's page is given. */
export interface RecordProps {
  company: string;
  pipeline: string;
  record: StoredRecord;
}

export function RecordWarnings({ record: { latest } }: RecordProps): ReactNode {
  if (latest.warnings.length === 0) return null;
  return (
    <Notice tone="warn" title="It was stored with a warning.">
      <IssueList issues={latest.warnings} />
    </Notice>
  );
}

export function CurrentPayload({ record: { latest } }: RecordProps): ReactNode {
  return (
    <Section flush title="Payload">
      {latest.payload ? (
        <PayloadView payload={latest.payload} />
      ) : (
        <Empty title="The source no longer has this record">Its earlier versions are in its history.</Empty>
      )}
    </Section>
  );
}

export function RecordDetails({ record: { latest, firstSeenAt, lastSeenAt } }: RecordProps): ReactNode {
  const { interface: contract, metadata } = latest.origin;
  const locator = metadata.source_details?.locator;
  return (
    <Section title="Details">
      <Facts
        facts={{
          "First seen": <Time at={firstSeenAt} />,
          "Last seen": <Time at={lastSeenAt} />,
          "Place in the source": latest.payload && <span title={visible(locator ?? "")}>{describePlace(latest)}</span>,
          Interface: `${contract.name} ${contract.version}`,
        }}
      />
    </Section>
  );
}

export function Sightings({ company, record: { sightings } }: RecordProps): ReactNode {
  return (
    <Section title="Runs that saw it" description="The latest first.">
      <ul className="grid grid-cols-[repeat(auto-fill,minmax(9.5rem,1fr))] gap-x-6 gap-y-1.5">
        {sightings.map(({ runId, at }) => (
          <li key={runId} className="text-muted">
            <Link href={runPath(company, runId)} className="link mr-1">
              #{runId}
            </Link>{" "}
            <Time at={at} />
          </li>
        ))}
      </ul>
    </Section>
  );
}

function VersionEntry({
  company,
  version,
  before,
}: {
  company: string;
  version: Version;
  before?: Version | null;
}): ReactNode {
  const { change, committedAt, runId, deadLetterId, payload, replacedBy } = version;
  return (
    <li className="not-first:border-t">
      <p className="flex flex-wrap items-center gap-x-3 gap-y-1 px-4 py-2 text-muted">
        <StatusBadge status={change} />
        <Time at={committedAt} />
        <Link href={runPath(company, runId)} className="link">
          run #{runId}
        </Link>
        {deadLetterId !== null && (
          <Link href={deadLetterPath(company, deadLetterId)} className="link">
            from dead letter #{deadLetterId}
          </Link>
        )}
        {payload && <span className="text-xs wrap-anywhere">{describePlace(version)}</span>}
      </p>
      {payload && before?.payload && <PayloadDiff before={before.payload} after={payload} />}
      {payload && !before?.payload && replacedBy !== null && <PayloadView payload={payload} />}
    </li>
  );
}

export function History({ company, pipeline, record, cursor }: RecordProps & { cursor?: string }): ReactNode {
  const { versions, earlier, latest } = record;
  return (
    <Section flush title="History" description="Each version against the one before.">
      <ol>
        {versions.items.map((version, index) => (
          <VersionEntry
            key={version.seq}
            company={company}
            version={version}
            before={versions.items[index + 1] ?? earlier}
          />
        ))}
      </ol>
      <Pager
        path={pipelinePath(company, pipeline, "/records/view")}
        query={{ id: latest.recordId, cursor }}
        next={versions.next}
      />
    </Section>
  );
}
