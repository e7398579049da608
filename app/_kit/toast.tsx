"use client";

import { CircleCheck, CircleX, X } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";

interface Toast {
  message: string;
  tone: "good" | "bad";
}

const EVENT = "rootline:toast";
const SHOWN_MS = 5000;

/** Says what came of an action. A failure stays until it is dismissed. */
export function toast(message: string, tone: Toast["tone"] = "good"): void {
  window.dispatchEvent(new CustomEvent<Toast>(EVENT, { detail: { message, tone } }));
}

export function Toaster(): ReactNode {
  const [shown, setShown] = useState<Toast>();
  useEffect(() => {
    const show = (event: Event): void => setShown((event as CustomEvent<Toast>).detail);
    window.addEventListener(EVENT, show);
    return () => window.removeEventListener(EVENT, show);
  }, []);
  useEffect(() => {
    if (shown?.tone !== "good") return;
    const timer = setTimeout(() => setShown(undefined), SHOWN_MS);
    return () => clearTimeout(timer);
  }, [shown]);
  return (
    <div role="status" className="pointer-events-none fixed inset-x-4 bottom-4 z-40 flex justify-center">
      {shown && (
        <div className="pointer-events-auto flex max-w-lg items-center gap-2.5 rounded-lg border border-edge bg-surface py-2 pr-2 pl-3 shadow-lg">
          {shown.tone === "good" ? <CircleCheck className="text-good" /> : <CircleX className="text-bad" />}
          <p className="wrap-anywhere">{shown.message}</p>
          <button type="button" aria-label="Dismiss" className="p-1 text-muted" onClick={() => setShown(undefined)}>
            <X />
          </button>
        </div>
      )}
    </div>
  );
}
