import { useEffect, useEffectEvent, useState } from "react";
import type { Issue } from "../../../../lib/base/errors.ts";
import type { InspectReport } from "../../../../lib/ops/drafts/inspect.ts";
import type { Preview } from "../../../../lib/ops/drafts/preview.ts";
import type { Review } from "../../../../lib/ops/drafts/review.ts";
import { type Call, useCall } from "../../../_kit/use-call.ts";
import { previewAction, reviewAction, type Subject } from "./actions.ts";
import { readerOf, readsFiles, syntaxProblem } from "./draft.ts";

interface Checks {
  review: Review | undefined;
  /** Those of the review's issues that still hold. */
  issues: Issue[];
  preview: Call<Preview>;
  fromTop: boolean;
  startPreview(fromTop?: boolean): void;
  clearPreview(): void;
}

const PAUSE_MS = 300;

/** What the server makes of the text: a review after each pause in typing, and a preview. */
export function useChecks(
  subject: Subject,
  text: string,
  schedule: unknown,
  report: InspectReport | undefined,
): Checks {
  const review = useCall<Review>();
  const preview = useCall<Preview>();
  const [fromTop, setFromTop] = useState(false);
  const [get, reviewed] = [readerOf(text), readerOf(review.key ?? text)];

  function startPreview(top = fromTop): void {
    setFromTop(top);
    void preview.start(previewAction(subject, text, top), text);
  }

  /** Reading a file disturbs nobody, so its preview keeps itself up to date. */
  const check = useEffectEvent(async () => {
    if (syntaxProblem(text)) return;
    const found = await review.start(reviewAction(subject, text, schedule), text);
    if (found?.approval && report && readsFiles({ get }) && preview.key !== text) startPreview();
  });
  const key = text + JSON.stringify(schedule);
  useEffect(() => {
    const timer = setTimeout(check, PAUSE_MS);
    return () => clearTimeout(timer);
  }, [key, report]);

  // An issue goes as soon as its value is edited, and not only when the next review comes.
  const stillHolds = ({ path }: Issue): boolean =>
    JSON.stringify(get(path ?? "")) === JSON.stringify(reviewed(path ?? ""));
  const issues = review.value?.issues.filter(stillHolds) ?? [];
  return { review: review.value, issues, preview, fromTop, startPreview, clearPreview: preview.clear };
}
