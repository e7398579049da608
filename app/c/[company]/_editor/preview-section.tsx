"use client";

import { Eye } from "lucide-react";
import type { ReactNode } from "react";
import type { Preview } from "../../../../lib/ops/drafts/preview.ts";
import { Button } from "../../../_kit/button.tsx";
import { Checkbox } from "../../../_kit/form.tsx";
import { Section } from "../../../_kit/layout.tsx";
import { RefusalNotice } from "../../../_kit/notice.tsx";
import { Badge } from "../../../_kit/status.tsx";
import type { Call } from "../../../_kit/use-call.ts";
import { PreviewReport } from "./preview-report.tsx";

interface PreviewSectionProps {
  preview: Call<Preview>;
  /** The interface was edited since. */
  isStale?: boolean;
  fromTop: boolean;
  onStart(fromTop: boolean): void;
}

export function PreviewSection({ preview, isStale, fromTop, onStart }: PreviewSectionProps): ReactNode {
  const { value, refusal, busy } = preview;
  const actions = (
    <>
      {isStale && value && !busy && <Badge tone="warn">Before your last edit</Badge>}
      {(value?.resumed || fromTop) && (
        <Checkbox label="Ignore the checkpoint" checked={fromTop} onChange={({ target }) => onStart(target.checked)} />
      )}
      <Button small busy={busy} onClick={() => onStart(fromTop)}>
        <Eye /> {busy ? "Reading…" : value ? "Preview again" : "Preview"}
      </Button>
    </>
  );
  return (
    <Section title="Preview" description="It writes nothing and moves no checkpoint." actions={actions}>
      <div aria-busy={busy}>
        {refusal && <RefusalNotice refusal={refusal} />}
        {value && <PreviewReport preview={value} />}
        {!refusal && !value && (
          <p className="text-muted">
            {busy
              ? "Reading a sample of the source…"
              : "See what a run would store and reject, on a sample of the source."}
          </p>
        )}
      </div>
    </Section>
  );
}
