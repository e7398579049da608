import { GitMerge } from "lucide-react";
import type { ReactNode } from "react";
import type { DeadLetter } from "../../../../lib/ops/types.ts";
import { pipelineOfLabel } from "../../../../lib/sources/merge/rows.ts";
import { shorten } from "../../../_kit/format.ts";
import { recordPath } from "../../../_kit/paths.ts";

/** For a merge's dead letter that holds an input's record: a link to it, which leaves the edit open. */
export function InputRecordNote({ company, letter: { position } }: { company: string; letter: DeadLetter }): ReactNode {
  if (position?.input === undefined) return null;
  const [pipeline, id] = [pipelineOfLabel(String(position.input)), String(position.record_id)];
  return (
    <p className="flex gap-2 border-b px-4 py-2 text-xs wrap-anywhere">
      <GitMerge className="text-muted" />
      <span>
        This is{" "}
        <a href={recordPath(company, pipeline, id)} target="_blank" rel="noreferrer" className="link underline">
          the record {shorten(id, 80)} of {pipeline}
        </a>
        . A fix stands in for it in this merge only.
      </span>
    </p>
  );
}
