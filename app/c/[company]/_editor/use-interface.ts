import { type Dispatch, type SetStateAction, useEffect, useEffectEvent, useState } from "react";
import type { InspectReport } from "../../../../lib/ops/drafts/inspect.ts";
import { type Call, useCall } from "../../../_kit/use-call.ts";
import { inspectAction, type Subject } from "./actions.ts";
import { kindOf, readerOf, readsFiles } from "./draft.ts";
import { forInspection, STARTERS, startingText, withProposal } from "./proposal.ts";

interface InterfaceEditing {
  text: string;
  setText: Dispatch<SetStateAction<string>>;
  /** Changes when the text does by other means than the form, whose controls then start afresh. */
  epoch: number;
  /** False while a new pipeline has only its source to fill in. */
  showsAll: boolean;
  setPastSource(isPast: boolean): void;
  inspection: Call<InspectReport>;
  inspect(text: string): void;
  /** Starts again from a text with another source. */
  replace(text: string): void;
}

/** The interface's text, and the inspection of its source, which fills in what a new pipeline leaves open. */
export function useInterface(subject: Subject, stored: string | undefined, taken: string[]): InterfaceEditing {
  const [text, setText] = useState(stored ?? startingText(STARTERS.file));
  const [epoch, setEpoch] = useState(0);
  const [isPastSource, setPastSource] = useState(subject.pipeline !== undefined);
  const inspection = useCall<InspectReport>();
  const get = readerOf(text);

  async function inspect(inspected: string): Promise<void> {
    const report = await inspection.start(inspectAction(subject, forInspection(inspected)));
    if (!report) return;
    setPastSource(true);
    if (subject.pipeline) return;
    setText((now) => withProposal(now, inspected, report, taken));
    setEpoch((before) => before + 1);
  }

  function replace(next: string): void {
    setText(next);
    setEpoch((before) => before + 1);
    inspection.clear();
  }

  const inspectStoredFile = useEffectEvent(() => readsFiles({ get }) && inspect(text));
  useEffect(() => void inspectStoredFile(), []);

  const isUnreachable = inspection.refusal?.issues.length === 0 && !get("/driver/upload");
  const showsAll = isPastSource || kindOf({ get }) === "push" || isUnreachable;
  return { text, setText, epoch, showsAll, setPastSource, inspection, inspect, replace };
}
