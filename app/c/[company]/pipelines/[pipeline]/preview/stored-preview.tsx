"use client";

import { type ReactNode, useEffect, useEffectEvent, useState } from "react";
import type { Preview } from "../../../../../../lib/ops/drafts/preview.ts";
import { useCall } from "../../../../../_kit/use-call.ts";
import { previewAction, type Subject } from "../../../_editor/actions.ts";
import { PreviewSection } from "../../../_editor/preview-section.tsx";

/** It starts once the page is shown, since a source may take seconds to answer. */
export function StoredPreview(subject: Subject): ReactNode {
  const preview = useCall<Preview>();
  const [fromTop, setFromTop] = useState(false);
  function start(top: boolean): void {
    setFromTop(top);
    void preview.start(previewAction({ ...subject }, null, top));
  }
  const startFirst = useEffectEvent(() => start(false));
  useEffect(() => startFirst(), []);
  return <PreviewSection preview={preview} fromTop={fromTop} onStart={start} />;
}
