import { useState } from "react";
import type { Issue } from "../../../../lib/base/errors.ts";
import type { Schedule } from "../../../../lib/interface/schedule.ts";
import type { InspectReport } from "../../../../lib/ops/drafts/inspect.ts";
import type { Preview } from "../../../../lib/ops/drafts/preview.ts";
import type { Review } from "../../../../lib/ops/drafts/review.ts";
import type { Call } from "../../../_kit/use-call.ts";
import type { Subject } from "./actions.ts";
import { type Draft, draftOf, readerOf } from "./draft.ts";
import { isUntouched, STARTERS, startingText, withUpload } from "./proposal.ts";
import { useChecks } from "./use-checks.ts";
import { useInterface } from "./use-interface.ts";
import { type Saving, useSaving } from "./use-saving.ts";
import { useSchedule } from "./use-schedule.ts";

export interface Start extends Subject {
  /** The interface as JSON. Absent for a new pipeline. */
  text?: string;
  schedule?: Schedule | null;
  /** The names that a new pipeline cannot have. */
  taken?: string[];
}

export interface Editing {
  text: string;
  setText(text: string): void;
  draft: Draft;
  schedule: Draft;
  rhythm: string;
  setRhythm(rhythm: string): void;
  epoch: number;
  showsAll: boolean;
  review: Review | undefined;
  inspection: Call<InspectReport>;
  preview: Call<Preview>;
  isPreviewFresh: boolean;
  fromTop: boolean;
  hasChanges: boolean;
  saving: Saving;
  pickKind(kind: string): void;
  takeUpload(name: string): void;
  inspect(): void;
  startPreview(fromTop?: boolean): void;
  save(): void;
}

/** How far the person has tried to go. */
type Tried = "nothing" | "source" | "all";

/** What is still missing is no error until the person has tried to go on. */
function dueIssues(issues: Issue[], text: string, tried: Tried): Issue[] {
  const get = readerOf(text);
  return issues.filter(
    ({ path }) => tried === "all" || get(path ?? "") || (tried === "source" && path?.startsWith("/driver")),
  );
}

/** Ties the parts of the pipeline editor together. */
export function useEditing({ company, pipeline, taken = [], ...stored }: Start): Editing {
  const subject = { company, pipeline };
  const { text, setText, epoch, showsAll, inspection, ...source } = useInterface(subject, stored.text, taken);
  const schedule = useSchedule(stored.schedule);
  const { review, preview, fromTop, ...checks } = useChecks(subject, text, schedule.value, inspection.value);
  const saving = useSaving(subject, text, schedule.value);
  const [tried, setTried] = useState<Tried>(pipeline ? "all" : "nothing");
  const issues = [...checks.issues, ...(saving.refusal?.issues ?? [])];

  function inspect(inspected: string): void {
    if (tried === "nothing") setTried("source");
    source.inspect(inspected);
  }

  function replace(next: string): string {
    source.replace(next);
    checks.clearPreview();
    return next;
  }

  return {
    ...{ text, epoch, showsAll, review, inspection, preview, fromTop, saving },
    draft: draftOf(text, setText, dueIssues(issues, text, tried)),
    schedule: draftOf(schedule.text, schedule.setText, issues),
    rhythm: schedule.rhythm,
    setRhythm: schedule.setRhythm,
    isPreviewFresh: preview.key === text,
    hasChanges: schedule.isChanged || !isUntouched(text, stored.text),
    setText(next) {
      setText(next);
      source.setPastSource(true);
    },
    pickKind(kind) {
      replace(startingText(STARTERS[kind]));
      schedule.clear();
      setTried("nothing");
      source.setPastSource(false);
    },
    takeUpload: (upload) =>
      inspect(replace(pipeline ? withUpload(text, upload) : startingText({ kind: "file", upload }))),
    inspect: () => inspect(text),
    startPreview(top) {
      setTried("all");
      checks.startPreview(top);
    },
    save() {
      setTried("all");
      saving.start(Boolean(review?.nextVersion));
    },
  };
}
