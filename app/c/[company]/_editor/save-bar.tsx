"use client";

import type { ReactNode } from "react";
import { Button, ButtonLink } from "../../../_kit/button.tsx";
import { plural, visible } from "../../../_kit/format.ts";
import { RefusalNotice } from "../../../_kit/notice.tsx";
import { kindOf, syntaxProblem } from "./draft.ts";
import type { Editing } from "./use-editing.ts";

function describeSaving({ draft, review }: Editing): string {
  const [name, version] = [draft.get("/name"), draft.get("/version")];
  const stored = review?.contractChange ? " Stored records stay as they are." : "";
  if (review?.nextVersion)
    return `${version} was approved with another contract, so this one becomes ${review.nextVersion}.${stored}`;
  if (draft.issues.length > 0)
    return `${plural(new Set(draft.issues.map(({ path }) => path)).size, "setting")} to mend.`;
  return review?.approval === "needed"
    ? `Saving approves ${name} ${version}, so that it may run.${stored}`
    : stored.trim();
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
      <div className="flex flex-wrap items-center justify-end gap-2">
        <p role="status" className="min-w-0 flex-1 text-muted wrap-anywhere max-sm:text-xs max-sm:not-empty:basis-full">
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
