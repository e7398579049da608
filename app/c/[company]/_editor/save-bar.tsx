"use client";

import type { ReactNode } from "react";
import { Button, ButtonLink } from "../../../_kit/button.tsx";
import { plural, visible } from "../../../_kit/format.ts";
import { Notice, RefusalNotice } from "../../../_kit/notice.tsx";
import { kindOf, listAt, readerOf, syntaxProblem } from "./draft.ts";
import { describeIdChange } from "./preview-report.tsx";
import type { Editing } from "./use-editing.ts";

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
    : "A record that is read again is stored a second time, under its new id and without its history.";
  return (
    <Notice tone="warn" title={visible(`The id changes from ${before || "the content"} to ${after || "the content"}.`)}>
      The {plural(recordCount, "stored record")} {recordCount === 1 ? "keeps its" : "keep their"} old id. {fate}{" "}
      {measured && describeIdChange(measured)}
    </Notice>
  );
}

function describeSaving({ draft, review }: Editing): string {
  const [name, version] = [draft.get("/name"), draft.get("/version")];
  if (review?.nextVersion)
    return `${version} was approved with another contract, so this one becomes ${review.nextVersion}.`;
  if (draft.issues.length > 0)
    return `${plural(new Set(draft.issues.map(({ path }) => path)).size, "setting")} to mend.`;
  return review?.approval === "needed" ? `Saving approves ${name} ${version}, so that it may run.` : "";
}

function saveLabel({ review, draft, rhythm }: Editing, isNew: boolean): string {
  if (isNew)
    return kindOf(draft) === "push" || rhythm === "every" || rhythm === "continuous" ? "Add pipeline" : "Add and run";
  if (review?.nextVersion) return `Approve and save as ${review.nextVersion}`;
  return review?.approval === "needed" ? "Approve and save" : "Save";
}

export function SaveBar({ editing, isNew, back }: { editing: Editing; isNew: boolean; back: string }): ReactNode {
  const { saving, save, text } = editing;
  return (
    <div className="sticky bottom-0 z-10 flex flex-col gap-3 border-t bg-page py-3">
      {saving.refusal && (
        <div className="max-h-48 overflow-y-auto">
          <RefusalNotice refusal={saving.refusal} />
        </div>
      )}
      <div className="flex items-center justify-end gap-2">
        <p role="status" className="mr-auto min-w-0 text-muted wrap-anywhere max-sm:text-xs">
          {visible(describeSaving(editing))}
        </p>
        <ButtonLink href={back}>Cancel</ButtonLink>
        <Button variant="primary" busy={saving.busy} disabled={syntaxProblem(text) !== undefined} onClick={save}>
          {saveLabel(editing, isNew)}
        </Button>
      </div>
    </div>
  );
}
