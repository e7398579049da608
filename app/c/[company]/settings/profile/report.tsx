import type { ReactNode } from "react";
import type { ProfileReport } from "../../../../../lib/ops/profiles/apply.ts";
import { ButtonLink } from "../../../../_kit/button.tsx";
import { plural, visible } from "../../../../_kit/format.ts";
import { IssueList, Notice, RefusalNotice } from "../../../../_kit/notice.tsx";
import { companyPath } from "../../../../_kit/paths.ts";
import { refusal } from "../../../../_kit/result.ts";
import { Badge } from "../../../../_kit/status.tsx";
import { Table } from "../../../../_kit/table.tsx";

const OUTCOMES = {
  added: { before: "To add", after: "Added", tone: "good" },
  updated: { before: "To update", after: "Updated", tone: "accent" },
  unchanged: { before: "Unchanged", after: "Unchanged", tone: "neutral" },
  kept: { before: "Not in the profile; stays", after: "Kept", tone: "neutral" },
} as const;

export function ImportReport(props: { company: string; report: ProfileReport; isDone: boolean }): ReactNode {
  const { company, isDone } = props;
  const { changes, kept, problems, warnings, missingSecrets } = props.report;
  if (problems.length > 0) {
    const message = `The profile has ${plural(problems.length, "problem")}. Mend it, and choose it again.`;
    return <RefusalNotice refusal={refusal({ message, issues: problems })} />;
  }
  const rows = [...changes, ...kept.map((each) => ({ ...each, outcome: "kept" as const }))];
  const link = (below: string, label: string): ReactNode =>
    isDone && <ButtonLink href={companyPath(company, below)}>{label}</ButtonLink>;
  return (
    <>
      <div role="status" className="empty:hidden">
        {isDone && <Notice tone="good" title="The profile is imported." actions={link("", "See the pipelines")} />}
      </div>
      {missingSecrets.length > 0 && (
        <Notice tone="warn" title="These secrets have no value yet." actions={link("/settings/secrets", "Set them")}>
          <code>{missingSecrets.join(", ")}</code>
        </Notice>
      )}
      {changes.some(({ kind, outcome }) => kind === "pipeline" && outcome === "updated") && (
        <Notice title="Stored records stay as they are, even under a stricter contract or other id paths.">
          A pipeline's contract applies to what it reads from then on. To apply it to the whole source, reset the
          checkpoint if there is one, and run the pipeline.
        </Notice>
      )}
      {warnings.length > 0 && (
        <Notice tone="warn" title={`It has ${plural(warnings.length, "warning")}.`}>
          <IssueList issues={warnings} />
        </Notice>
      )}
      <div className="rounded-lg border">
        <Table
          label="Changes"
          rows={rows}
          rowKey={({ kind, name }) => `${kind} ${name}`}
          empty={<p className="p-4 text-muted">The profile is empty.</p>}
          columns={[
            { header: "Kind", cell: ({ kind }) => <span className="text-muted capitalize">{kind}</span> },
            { header: "Name", wide: true, cell: ({ name }) => visible(name) },
            {
              header: "Change",
              cell: ({ outcome }) => (
                <Badge tone={OUTCOMES[outcome].tone}>{OUTCOMES[outcome][isDone ? "after" : "before"]}</Badge>
              ),
            },
          ]}
        />
      </div>
    </>
  );
}
