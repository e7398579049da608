"use client";

import { RotateCcw, Undo2, WandSparkles } from "lucide-react";
import { type ReactNode, useEffect, useRef, useState, useTransition } from "react";
import type { FixStart, Verdict } from "../../../../../lib/ops/dead-letters/fix.ts";
import { valueRange } from "../../../../../lib/record/json-layout.ts";
import { Button } from "../../../../_kit/button.tsx";
import { JsonEditor } from "../../../../_kit/json-editor.tsx";
import { Section } from "../../../../_kit/layout.tsx";
import { useLeaveWarning } from "../../../../_kit/leave-warning.ts";
import { RefusalNotice } from "../../../../_kit/notice.tsx";
import type { Result } from "../../../../_kit/result.ts";
import { settle } from "../../../../_kit/settle.ts";
import { checkAction, fixAction, type LetterPlace } from "../actions.ts";
import { VerdictNotice } from "./verdict.tsx";

const PAUSE_MS = 200;

interface FixEditorProps {
  place: LetterPlace;
  pipeline: string;
  draft: NonNullable<FixStart["draft"]>;
  isReplaying: boolean;
  /** A note to stand above the editor. */
  children?: ReactNode;
}

/** A verdict, and the text that it is about. */
interface Checked {
  text: string;
  result: Result<Verdict>;
}

/** Selects the first offending value, so that typing replaces it. A touch screen's keyboard would only be in the way. */
function selectFault(editor: HTMLTextAreaElement | null, { result, issues }: Verdict): void {
  if (!editor || matchMedia("(pointer: coarse)").matches) return;
  const { path, offset = 0 } = (result === "rejected" && issues[0]) || {};
  editor.setSelectionRange(...((path && valueRange(editor.value, path)) || ([offset, offset] as const)));
  editor.focus({ preventScroll: true });
}

export function FixEditor({ place, pipeline, draft, isReplaying, children }: FixEditorProps): ReactNode {
  const [text, setText] = useState(draft.text);
  const [checked, setChecked] = useState<Checked>({ text: draft.text, result: { ok: true, value: draft.verdict } });
  const [isSending, startTransition] = useTransition();
  const isStale = checked.text !== text;

  const editor = useRef<HTMLTextAreaElement>(null);
  const [firstVerdict] = useState(draft.verdict);

  useEffect(() => selectFault(editor.current, firstVerdict), [firstVerdict]);
  useEffect(() => {
    if (!isStale) return;
    let isWanted = true;
    const timer = setTimeout(async () => {
      const result = await settle(checkAction(place, text));
      if (isWanted) setChecked({ text, result });
    }, PAUSE_MS);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [isStale, place, text]);

  const verdict = checked.result.ok ? checked.result.value : undefined;
  const isRefused = !isStale && (verdict?.result === "rejected" || verdict?.result === "filtered");
  const isBusy = isSending || isReplaying;
  useLeaveWarning(text !== draft.text && !isBusy);

  function replay(): void {
    if (isRefused || isBusy) return;
    startTransition(async () => {
      const result = await settle(fixAction(place, text));
      if (!result.ok) setChecked({ text, result });
    });
  }

  const reset = (
    <Button small variant="quiet" disabled={text === draft.text} onClick={() => setText(draft.text)}>
      <Undo2 /> Start again
    </Button>
  );
  return (
    <Section flush title="Your fix" description="Checked against the current contract as you type." actions={reset}>
      {children}
      {draft.note && (
        <p className="flex gap-2 border-b bg-accent-soft px-4 py-2 text-xs">
          <WandSparkles className="text-accent" /> {draft.note}
        </p>
      )}
      <JsonEditor
        ref={editor}
        aria-label="Corrected payload"
        value={text}
        onChange={setText}
        marks={
          verdict?.result === "rejected" ? verdict.issues.filter(({ offset }) => !isStale || offset === undefined) : []
        }
        onKeyDown={(event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && replay()}
      />
      <div className="flex flex-col gap-3 border-t p-3">
        <div
          role="status"
          aria-label="Verdict"
          aria-busy={isStale}
          className="transition-opacity delay-500 aria-busy:opacity-60"
        >
          {checked.result.ok ? (
            <VerdictNotice company={place.company} pipeline={pipeline} verdict={checked.result.value} />
          ) : (
            <RefusalNotice refusal={checked.result} />
          )}
        </div>
        <div className="flex items-center justify-end gap-3">
          <kbd className="font-sans text-xs text-muted max-md:hidden">Ctrl + Enter</kbd>
          <Button variant="primary" disabled={isRefused} busy={isBusy} onClick={replay}>
            <RotateCcw /> {isBusy ? "Replaying…" : "Save and replay"}
          </Button>
        </div>
      </div>
    </Section>
  );
}
