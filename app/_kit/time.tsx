"use client";

import { type ReactNode, useEffect, useState } from "react";

const UNITS: [name: string, seconds: number][] = [
  ["d", 86_400],
  ["h", 3600],
  ["min", 60],
  ["s", 1],
];

function relative(ms: number): string {
  const seconds = Math.abs(ms) / 1000;
  if (seconds < 5) return ms > 1000 ? "in a moment" : "just now";
  const [name, size] = UNITS.find(([, size]) => seconds >= size * 0.99) ?? ["s", 1];
  const span = `${Math.round(seconds / size)} ${name}`;
  return ms > 0 ? `in ${span}` : `${span} ago`;
}

/** "5 min ago", with the exact time in the reader's zone on hover. */
export function Time({ at }: { at: Date }): ReactNode {
  const [now, setNow] = useState<number>();
  useEffect(() => {
    setNow(Date.now());
    const timer = setInterval(() => setNow(Date.now()), 5000);
    return () => clearInterval(timer);
  }, []);
  return (
    <time
      suppressHydrationWarning
      dateTime={at.toISOString()}
      title={now ? at.toLocaleString(undefined, { dateStyle: "medium", timeStyle: "long" }) : at.toISOString()}
      className="whitespace-nowrap"
    >
      {relative(at.getTime() - Date.now())}
    </time>
  );
}
