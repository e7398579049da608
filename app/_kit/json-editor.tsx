"use client";

import type { ComponentProps, KeyboardEvent, ReactNode } from "react";
import { CODE_CLASSES, CodeLines, type Mark } from "./code-lines.tsx";
import { classes } from "./format.ts";
import { useHydrated } from "./hydrated.ts";

/** Past this, colouring each keystroke would make typing slow. */
const MOST_COLOURED_CHARACTERS = 50_000;

interface JsonEditorProps extends Omit<ComponentProps<"textarea">, "value" | "onChange"> {
  value: string;
  onChange(text: string): void;
  marks?: readonly Mark[];
  /** Draws a border, for use outside a flush section. */
  framed?: boolean;
}

/** A new line keeps the indent of the one before. `execCommand` is the only way to insert text that undo knows of. */
function keepIndent(event: KeyboardEvent<HTMLTextAreaElement>): void {
  if (event.key !== "Enter" || event.ctrlKey || event.metaKey || event.nativeEvent.isComposing) return;
  const before = event.currentTarget.value.slice(0, event.currentTarget.selectionStart);
  const line = before.slice(before.lastIndexOf("\n") + 1);
  const indent = /^ */.exec(line)?.[0] + (/[{[]$/.test(line) ? "  " : "");
  if (document.execCommand("insertText", false, `\n${indent}`)) event.preventDefault();
}

/** A plain text area over a coloured copy of its text, so that no number is ever parsed and Tab still moves on. */
export function JsonEditor({ value, onChange, marks, framed, ...textarea }: JsonEditorProps): ReactNode {
  const isColoured = value.length <= MOST_COLOURED_CHARACTERS;
  return (
    <div
      className={classes(
        "max-h-[36rem] overflow-y-auto has-focus-visible:outline-2 has-focus-visible:-outline-offset-1 has-focus-visible:outline-accent",
        framed && "rounded-md border border-edge bg-surface",
      )}
    >
      <div className={classes(CODE_CLASSES, "relative", isColoured ? "min-h-40" : "h-[35rem]")}>
        <div aria-hidden className="py-3">
          {isColoured && <CodeLines text={value} marks={marks} />}
        </div>
        <textarea
          spellCheck={false}
          autoCapitalize="off"
          autoCorrect="off"
          readOnly={!useHydrated()}
          {...textarea}
          value={value}
          onChange={(event) => onChange(event.target.value)}
          onKeyDown={(event) => {
            keepIndent(event);
            textarea.onKeyDown?.(event);
          }}
          className={classes(
            "absolute inset-0 size-full resize-none py-3 pr-4 pl-12 caret-ink outline-none wrap-anywhere",
            isColoured && "overflow-hidden [-webkit-text-fill-color:transparent] selection:bg-accent/25",
          )}
        />
      </div>
    </div>
  );
}
