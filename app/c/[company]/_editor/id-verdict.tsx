import type { ReactNode } from "react";
import type { InspectReport } from "../../../../lib/ops/drafts/inspect.ts";
import type { Preview } from "../../../../lib/ops/drafts/preview.ts";
import { formatCount, plural, shorten, visible } from "../../../_kit/format.ts";
import { Notice } from "../../../_kit/notice.tsx";

interface IdVerdictProps {
  ids: string[];
  report: InspectReport | undefined;
  /** Of the interface as it stands. */
  preview: Preview | undefined;
}

const LOSS = "Only the last of each id would be current. Add a field to the id.";

function fromPreview({ counts, repeatedIds: { count, first } }: Preview): ReactNode {
  const accepted = counts.new + counts.changed + counts.unchanged;
  if (accepted === 0) return null;
  if (count === 0) {
    const aside = counts.rejected > 0 ? `, not counting ${formatCount(counts.rejected)} rejected` : "";
    return <Notice tone="good" title={`The id is unique in a sample of ${plural(accepted, "record")}${aside}.`} />;
  }
  return (
    <Notice
      tone="warn"
      title={`The id is not unique: ${formatCount(count)} of ${plural(accepted, "record")} repeat one.`}
    >
      The first is <code>{shorten(first ?? "", 80)}</code>. {LOSS}
    </Notice>
  );
}

function fromReport(ids: string[], { id, fields, rows }: InspectReport): ReactNode {
  if (ids.toSorted().join() === id.paths.toSorted().join()) {
    return <Notice tone="good" title={`The id is unique in a sample of ${plural(id.checked_rows, "record")}.`} />;
  }
  const field = ids.length === 1 ? fields.find(({ path }) => path === ids[0]) : undefined;
  const values = Object.values(field?.types ?? {}).reduce((sum, count) => sum + count, 0);
  if (!field?.distinct_is_exact || field.distinct >= Math.min(values, rows - field.empty)) return null;
  const title = `The id is not unique: it has ${plural(field.distinct, "value")} in ${plural(rows, "record")}.`;
  return (
    <Notice tone="warn" title={title}>
      {LOSS}
    </Notice>
  );
}

/** Says whether the chosen id tells the records apart, from the best evidence at hand. */
export function IdVerdict({ ids, report, preview }: IdVerdictProps): ReactNode {
  if (ids.length === 0) {
    return (
      <Notice title="No id is chosen.">
        {report?.id.paths.length === 0
          ? visible(report.id.reason)
          : "A record is known by its content, so a changed one counts as new."}
      </Notice>
    );
  }
  const verdict = (preview && fromPreview(preview)) || (report && fromReport(ids, report));
  return verdict || <Notice title="A preview shows whether this id is unique." />;
}
