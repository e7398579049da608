"use client";

import { ChevronLeft, ChevronRight } from "lucide-react";
import { type ReactNode, useEffect, useRef, useState } from "react";
import { classes } from "./format.ts";

/** So much at each end is only padding, whose loss hides nothing. */
const PADDING_PX = 16;

const SIDES = {
  left: { Icon: ChevronLeft, direction: -1, look: "left-0 justify-start bg-linear-to-r" },
  right: { Icon: ChevronRight, direction: 1, look: "right-0 justify-end bg-linear-to-l" },
};

/** The buttons are for a pointer: by keyboard, the box itself scrolls. */
function Edge({ side, box }: { side: keyof typeof SIDES; box: HTMLElement | null }): ReactNode {
  const { Icon, direction, look } = SIDES[side];
  return (
    <div
      className={classes("pointer-events-none absolute inset-y-0 flex w-8 from-ink/15 to-transparent to-60% p-1", look)}
    >
      <button
        type="button"
        tabIndex={-1}
        aria-label={`Scroll ${side}`}
        title={`More to the ${side}`}
        onClick={() => box?.scrollBy({ left: direction * box.clientWidth * 0.7 })}
        className="pointer-events-auto sticky top-1 grid size-6 shrink-0 place-items-center rounded-full border border-edge bg-surface shadow-sm hover:bg-sunken"
      >
        <Icon />
      </button>
    </div>
  );
}

/** Scrolls sideways when it must, and marks each side that hides something, since many systems show no scroll bar. */
export function ScrollBox({ children }: { children: ReactNode }): ReactNode {
  const box = useRef<HTMLDivElement>(null);
  const [hidesLeft, setHidesLeft] = useState(false);
  const [hidesRight, setHidesRight] = useState(false);
  useEffect(() => {
    const element = box.current;
    if (!element) return;
    const measure = (): void => {
      setHidesLeft(element.scrollLeft > PADDING_PX);
      setHidesRight(element.scrollWidth - element.clientWidth - element.scrollLeft > PADDING_PX);
    };
    const observer = new ResizeObserver(measure);
    for (const each of [element, ...element.children]) observer.observe(each);
    element.addEventListener("scroll", measure);
    return () => {
      observer.disconnect();
      element.removeEventListener("scroll", measure);
    };
  }, []);
  return (
    <div className="relative">
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a box that scrolls must take the focus */}
      <div ref={box} tabIndex={0} className="relative overflow-x-auto rounded-lg motion-safe:scroll-smooth">
        {children}
      </div>
      {hidesLeft && <Edge side="left" box={box.current} />}
      {hidesRight && <Edge side="right" box={box.current} />}
    </div>
  );
}
