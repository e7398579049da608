import type { ReactNode } from "react";
import type { IdChangeReport } from "../../../../lib/ops/drafts/preview.ts";
import { formatCount, plural, shorten, shortenId, visible } from "../../../_kit/format.ts";
import { Notice } from "../../../_kit/notice.tsx";
import { kindOf, listAt, readerOf, syntaxProblem } from "./draft.ts";
import type { Editing } from "./use-editing.ts";

function among({ checked, stored }: { checked: number; stored: number }): string {
  return checked < stored ? `the latest ${plural(checked, "record")}` : plural(stored, "stored record");
}

function describeIdChange({ moved, colliding, ...sample }: IdChangeReport): string {
  const collisions = colliding > 0 ? `, and ${formatCount(colliding)} would share one with another record` : "";
  return `Of ${among(sample)}, ${formatCount(moved)} would get another id${collisions}.`;
}

interface IdChangeProps {
  editing: Editing;
  /** The interface as it is stored. */
  stored: string;
  recordCount: number;
}

export function IdChangeWarning({ editing, stored, recordCount }: IdChangeProps): ReactNode {
  const { draft, preview, isPreviewFresh, text } = editing;
  const [before, after] = [{ get: readerOf(stored) }, draft].map((each) => listAt(each, "/record_id_paths").join(", "));
  if (recordCount === 0 || before === after || syntaxProblem(text)) return null;
  const measured = isPreviewFresh && preview.value?.idChange;
  const fate = draft.get("/detect_deletes")
    ? "The next whole read marks them as deleted, and stores them anew without their history."
    : "A record that is read again is stored a second time, under its new id and without its history. To have the old ones marked deleted, turn on “Detect deletes” and run the pipeline.";
  return (
    <Notice tone="warn" title={visible(`The id changes from ${before || "the content"} to ${after || "the content"}.`)}>
      The {plural(recordCount, "stored record")} {recordCount === 1 ? "keeps its" : "keep their"} old id. {fate}{" "}
      {measured && describeIdChange(measured)}
    </Notice>
  );
}

/** A contract is applied as records are read, so a stricter one leaves behind those that it would not take. */
export function ContractChangeNotice({ editing: { review, draft } }: { editing: Editing }): ReactNode {
  const change = review?.contractChange;
  if (!change) return null;
  const { checked, stored, rejected, filtered, example, newlyRedacted } = change;
  if (rejected + filtered + newlyRedacted.length === 0) {
    if (checked === stored) return null;
    return (
      <Notice title="Stored records stay as they are.">
        This contract takes {among(change)}. Older ones were not checked, and stay even if they break it.
      </Notice>
    );
  }
  const resend =
    kindOf(draft) === "push"
      ? "have them pushed again"
      : "save, reset the checkpoint if there is one, and run the pipeline";
  const afterFix =
    listAt(draft, "/record_id_paths").length > 0
      ? "A fix with the same id replaces the stored record."
      : "With no id chosen, a fix is a new record: turn on “Detect deletes” to have the old one marked deleted.";
  return (
    <Notice tone="warn" title="Stored records stay as they are: a contract applies only as records are read.">
      <div className="flex flex-col gap-1.5">
        {example && (
          <p>
            {formatCount(rejected)} of {among(change)} would break it, such as the record{" "}
            <code>{shortenId(example.recordId, 40)}</code>: {shorten(example.error.message, 200)} To correct them,{" "}
            {resend}. Each becomes a dead letter. {afterFix}
          </p>
        )}
        {filtered > 0 && (
          <p>
            Its filter leaves out {formatCount(filtered)} of {among(change)}. With “Detect deletes”, the next whole read
            marks them deleted.
          </p>
        )}
        {newlyRedacted.length > 0 && (
          <p>
            Stored records, their history and dead letters keep <code>{visible(newlyRedacted.join(", "))}</code>{" "}
            unredacted. To be rid of those values at once, delete the pipeline and add it again.
          </p>
        )}
      </div>
    </Notice>
  );
}
