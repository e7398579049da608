"use client";

import { GitMerge } from "lucide-react";
import { type ReactNode, useEffect, useState, useTransition } from "react";
import { Button, ButtonLink } from "../../../../_kit/button.tsx";
import { useHydrated } from "../../../../_kit/hydrated.ts";
import { JsonEditor } from "../../../../_kit/json-editor.tsx";
import { Empty, Section } from "../../../../_kit/layout.tsx";
import { useLeaveWarning } from "../../../../_kit/leave-warning.ts";
import { RefusalNotice } from "../../../../_kit/notice.tsx";
import { companyPath } from "../../../../_kit/paths.ts";
import type { Refusal, Result } from "../../../../_kit/result.ts";
import { settle } from "../../../../_kit/settle.ts";
import { type Preview, previewAction, saveAction } from "./actions.ts";
import type { Choice } from "./choices.ts";
import { modeOf, readDraft, writeDraft } from "./draft.ts";
import { describeRecords, Matches, PreviewRecords } from "./preview.tsx";
import { Settings } from "./settings.tsx";

const PAUSE_MS = 300;
const FADES_WHEN_BUSY = "transition-opacity delay-500 aria-busy:opacity-60";

/** The latest preview. It stays on show, marked stale, while the next one is made. */
function usePreview(company: string, text: string, isWanted: boolean): { result?: Result<Preview>; isStale: boolean } {
  const [latest, setLatest] = useState<{ text: string; result: Result<Preview> }>();
  useEffect(() => {
    if (!isWanted) return setLatest(undefined);
    let isCurrent = true;
    const timer = setTimeout(async () => {
      const result = await settle(previewAction(company, text));
      if (isCurrent) setLatest({ text, result });
    }, PAUSE_MS);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [company, text, isWanted]);
  return { result: latest?.result, isStale: isWanted && latest?.text !== text };
}

interface BuilderProps {
  company: string;
  /** That of the merge being edited. */
  name: string | undefined;
  choices: Choice[];
  start: string;
}

export function Builder({ company, name, choices, start }: BuilderProps): ReactNode {
  const [text, setText] = useState(start);
  const [refused, setRefused] = useState<{ text: string; refusal: Refusal }>();
  const [isSaving, startTransition] = useTransition();
  const isHydrated = useHydrated();
  const draft = readDraft(text);
  const hasInputs = draft?.inputs.length !== 0;
  const { result, isStale } = usePreview(company, text, hasInputs);
  const preview = result?.ok ? result.value : undefined;
  const refusal = refused?.text === text ? refused.refusal : undefined;
  const issues = refusal?.issues ?? (result?.ok === false && !isStale ? result.issues : []);
  useLeaveWarning(text !== start);

  function save(): void {
    startTransition(async () => {
      const saved = await settle(saveAction(company, name, text));
      if (!saved.ok) setRefused({ text, refusal: saved });
    });
  }

  return (
    <>
      <div className="grid items-start gap-4 lg:grid-cols-[minmax(0,3fr)_minmax(0,2fr)]">
        <Section flush title="Settings">
          {draft ? (
            <fieldset disabled={!isHydrated} className="min-w-0">
              <Settings
                draft={draft}
                isNew={name === undefined}
                choices={choices}
                issues={issues}
                edit={(change) => {
                  change();
                  setText(writeDraft(draft));
                }}
              />
            </fieldset>
          ) : (
            <Empty title="The form cannot show this interface">
              It comes back once the interface is JSON with a list at /driver/merge/inputs.
            </Empty>
          )}
        </Section>
        <div className="flex min-w-0 flex-col gap-4">
          <Section flush title="Match rates" description="On the stored records, as you edit.">
            <div aria-live="polite" aria-busy={isStale} className={FADES_WHEN_BUSY}>
              {preview && <Matches preview={preview} compares={!draft || modeOf(draft) !== "union"} />}
              {result?.ok === false && (
                <div className="p-3">
                  <RefusalNotice refusal={result} />
                </div>
              )}
              {!result && (
                <Empty Icon={GitMerge} title={hasInputs ? "Reading the inputs…" : "No inputs yet"}>
                  Each input shows here how many of its rows find their key in another.
                </Empty>
              )}
            </div>
          </Section>
          <Section flush title="Interface" description="Also takes expressions, constants and split.">
            <JsonEditor aria-label="The merge's interface" value={text} onChange={setText} marks={issues} />
          </Section>
        </div>
      </div>
      {preview && (
        <Section
          flush
          title="Preview"
          description={describeRecords(preview, draft !== undefined && modeOf(draft) === "join")}
        >
          <div aria-busy={isStale} className={FADES_WHEN_BUSY}>
            <PreviewRecords preview={preview} />
          </div>
        </Section>
      )}
      {refusal && <RefusalNotice refusal={refusal} />}
      <div className="flex flex-wrap items-center justify-end gap-2">
        <p className="mr-auto text-xs text-muted">Saving approves its name and version, and starts its run.</p>
        <ButtonLink href={companyPath(company, "/merges")}>Cancel</ButtonLink>
        <Button variant="primary" disabled={!hasInputs} busy={isSaving} onClick={save}>
          {name === undefined ? "Add and run" : "Save and rebuild"}
        </Button>
      </div>
    </>
  );
}
