"use client";

import { useRouter } from "next/navigation";
import { type ReactNode, useEffect, useState, useTransition } from "react";
import { Notice } from "./notice.tsx";

const BUSY_MS = 700;
const IDLE_MS = 5000;

/** A refresh that fails makes Next load the page anew, which would leave only the browser's error on the screen. */
function serverAnswers(): Promise<boolean> {
  return fetch("/icon.svg", { method: "HEAD", cache: "no-store" }).then(
    (response) => response.ok,
    () => false,
  );
}

/** Redraws the page with fresh data while it is in view: quickly when `busy`, else now and then. */
export function Live({ busy = false }: { busy?: boolean }): ReactNode {
  const router = useRouter();
  const [isRefreshing, startTransition] = useTransition();
  const [isLost, setLost] = useState(false);
  useEffect(() => {
    if (isRefreshing) return;
    let isStopped = false;
    async function tick(): Promise<void> {
      if (document.hidden) return;
      const answers = await serverAnswers();
      setLost(!answers);
      if (answers && !isStopped) startTransition(() => router.refresh());
    }
    const timer = setInterval(tick, busy ? BUSY_MS : IDLE_MS);
    return () => {
      isStopped = true;
      clearInterval(timer);
    };
  }, [busy, isRefreshing, router]);
  if (!isLost) return null;
  return (
    <div role="alert" className="order-first">
      <Notice tone="warn" title="Rootline does not answer, so this page may be out of date.">
        It will catch up by itself once the server is back.
      </Notice>
    </div>
  );
}
