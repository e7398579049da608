import { useEffect, useEffectEvent, useState, useTransition } from "react";
import type { Issue } from "../../../../lib/base/errors.ts";
import type { Schedule } from "../../../../lib/interface/schedule.ts";
import type { InspectReport } from "../../../../lib/ops/drafts/inspect.ts";
import type { Preview } from "../../../../lib/ops/drafts/preview.ts";
import type { Review } from "../../../../lib/ops/drafts/review.ts";
import type { Refusal } from "../../../_kit/result.ts";
import { settle } from "../../../_kit/settle.ts";
import { type Call, useCall } from "../../../_kit/use-call.ts";
import { inspectAction, previewAction, reviewAction, type Subject, saveAction } from "./actions.ts";
import { type Draft, draftOf, edited, kindOf, readerOf, readsFiles, syntaxProblem } from "./draft.ts";
import { forInspection, STARTERS, startingText, withProposal } from "./proposal.ts";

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
  /** Changes when the text does by other means than the form, whose controls then start afresh. */
  epoch: number;
  /** False while a new pipeline has only its source to fill in. */
  showsAll: boolean;
  review: Review | undefined;
  inspection: Call<InspectReport>;
  preview: Call<Preview>;
  isPreviewFresh: boolean;
  fromTop: boolean;
  saving: { busy: boolean; refusal?: Refusal };
  pickKind(kind: string): void;
  takeUpload(name: string): void;
  inspect(): void;
  startPreview(fromTop?: boolean): void;
  save(): void;
}

const PAUSE_MS = 300;

/** All that the pipeline editor knows and does. */
export function useEditing({ company, pipeline, taken = [], ...start }: Start): Editing {
  const subject = { company, pipeline };
  const [text, setText] = useState(start.text ?? startingText(STARTERS.file));
  const [scheduleText, setScheduleText] = useState(JSON.stringify({ schedule: start.schedule }));
  const [rhythm, setRhythm] = useState(
    ["every", "cron", "continuous"].find((key) => key in (start.schedule ?? {})) ?? "none",
  );
  const [epoch, setEpoch] = useState(0);
  const [fromTop, setFromTop] = useState(false);
  // What is still missing is no error until the person has tried to go on.
  const [tried, setTried] = useState<"nothing" | "source" | "all">(pipeline ? "all" : "nothing");
  const [isPastSource, setPastSource] = useState(pipeline !== undefined);
  const [refused, setRefused] = useState<{ key: string; refusal: Refusal }>();
  const [isSaving, startSaving] = useTransition();
  const review = useCall<Review>();
  const inspection = useCall<InspectReport>();
  const preview = useCall<Preview>();

  const get = readerOf(text);
  const schedule = readerOf(scheduleText)("/schedule") ?? null;
  const key = text + scheduleText;
  const saveRefusal = refused?.key === key ? refused.refusal : undefined;
  const isDue = ({ path }: Issue): boolean =>
    tried === "all" || Boolean(get(path ?? "")) || (tried === "source" && path?.startsWith("/driver") === true);
  const reviewed = readerOf(review.key ?? text);
  // An issue goes as soon as its value is edited, and not only when the next review comes.
  const stillHolds = ({ path }: Issue): boolean =>
    JSON.stringify(get(path ?? "")) === JSON.stringify(reviewed(path ?? ""));
  const found = [...(review.value?.issues.filter(stillHolds) ?? []), ...(saveRefusal?.issues ?? [])];

  async function inspect(inspected: string): Promise<void> {
    setTried((before) => (before === "all" ? before : "source"));
    const report = await inspection.start(inspectAction(subject, forInspection(inspected)));
    if (!report) return;
    setPastSource(true);
    if (pipeline) return;
    setText((now) => withProposal(now, inspected, report, taken));
    setEpoch((before) => before + 1);
  }

  function replaceText(next: string): void {
    setText(next);
    setEpoch((before) => before + 1);
    inspection.clear();
    preview.clear();
  }

  function startPreview(top = fromTop): void {
    setFromTop(top);
    void preview.start(previewAction(subject, text, top), text);
  }

  /** Reading a file disturbs nobody, so its preview keeps itself up to date. */
  const check = useEffectEvent(async () => {
    if (syntaxProblem(text)) return;
    const found = await review.start(reviewAction(subject, text, schedule), text);
    if (found?.approval && inspection.value && readsFiles({ get }) && preview.key !== text) startPreview();
  });
  const report = inspection.value;
  useEffect(() => {
    const timer = setTimeout(check, PAUSE_MS);
    return () => clearTimeout(timer);
  }, [key, report]);

  const inspectStoredFile = useEffectEvent(() => readsFiles({ get }) && inspect(text));
  useEffect(() => void inspectStoredFile(), []);

  return {
    text,
    setText(next) {
      setText(next);
      setPastSource(true);
    },
    draft: draftOf(text, setText, found.filter(isDue)),
    schedule: draftOf(scheduleText, setScheduleText, found),
    rhythm,
    setRhythm,
    epoch,
    showsAll:
      isPastSource || kindOf({ get }) === "push" || (inspection.refusal?.issues.length === 0 && !get("/driver/upload")),
    review: review.value,
    inspection,
    preview,
    isPreviewFresh: preview.key === text,
    fromTop,
    saving: { busy: isSaving, refusal: saveRefusal },
    pickKind(kind) {
      replaceText(startingText(STARTERS[kind]));
      setRhythm("none");
      setScheduleText("{}");
      setTried("nothing");
      setPastSource(false);
    },
    takeUpload(upload) {
      const next = pipeline
        ? edited(edited(text, "/driver/input", undefined), "/driver/upload", upload)
        : startingText({ kind: "file", upload });
      replaceText(next);
      void inspect(next);
    },
    inspect: () => void inspect(text),
    startPreview(top) {
      setTried("all");
      startPreview(top);
    },
    save() {
      setTried("all");
      startSaving(async () => {
        // The version moves on only if the button said so, and the text as it is now still needs that.
        const version =
          review.value?.nextVersion && (await review.start(reviewAction(subject, text, schedule)))?.nextVersion;
        const result = await settle(saveAction(subject, version ? edited(text, "/version", version) : text, schedule));
        if (!result.ok) setRefused({ key, refusal: result });
      });
    },
  };
}
