"use client";

import { type ReactNode, useEffect, useRef } from "react";
import { classes } from "./format.ts";

interface MenuProps {
  trigger: ReactNode;
  triggerClassName: string;
  align?: "left" | "right";
  /** Links. */
  children: ReactNode;
}

/** A list of links that drops down. Escape, a choice or a click elsewhere closes it. */
export function Menu({ trigger, triggerClassName, align = "left", children }: MenuProps): ReactNode {
  const details = useRef<HTMLDetailsElement>(null);
  useEffect(() => {
    function close(event: MouseEvent | KeyboardEvent): void {
      const summary = details.current?.querySelector("summary");
      if (!details.current?.open) return;
      if ("key" in event ? event.key !== "Escape" : summary?.contains(event.target as Node)) return;
      details.current.open = false;
      if ("key" in event) summary?.focus();
    }
    const listening = new AbortController();
    for (const name of ["click", "keydown"] as const) document.addEventListener(name, close, listening);
    return () => listening.abort();
  }, []);
  return (
    <details ref={details} className="relative min-w-0">
      <summary className={classes("flex list-none items-center gap-1.5 rounded-md", triggerClassName)}>
        {trigger}
      </summary>
      <div
        className={classes(
          "absolute z-30 mt-1 flex max-h-96 min-w-full flex-col overflow-y-auto rounded-lg border border-edge bg-surface p-1 shadow-lg",
          "*:rounded-md *:px-2.5 *:py-1.5 *:whitespace-nowrap *:hover:bg-sunken",
          align === "right" && "right-0",
        )}
      >
        {children}
      </div>
    </details>
  );
}
