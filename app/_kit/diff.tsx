import { diffArrays } from "diff";
import type { ReactNode } from "react";
import type { Payload } from "../../lib/record/payload.ts";
import { CODE_CLASSES } from "./code-lines.tsx";
import { classes, plural, visible } from "./format.ts";
import { PayloadView, payloadText } from "./payload.tsx";

const CONTEXT_LINES = 3;
const MOST_EDITS = 500;

const CHANGES = {
  added: { Tag: "ins", className: "bg-good-soft before:text-good before:content-['+']" },
  removed: { Tag: "del", className: "bg-bad-soft before:text-bad before:content-['−']" },
  same: { Tag: "span", className: "text-muted" },
} as const;

function Lines({ change, lines }: { change: keyof typeof CHANGES; lines: string[] }): ReactNode {
  const { Tag, className } = CHANGES[change];
  return lines.map((line, index) => (
    <Tag
      key={index}
      className={classes("relative block min-h-5 pr-4 pl-12 no-underline before:absolute before:left-6", className)}
    >
      {visible(line)}
    </Tag>
  ));
}

function Unchanged({ lines }: { lines: string[] }): ReactNode {
  const hidden = lines.length - 2 * CONTEXT_LINES;
  if (hidden < 2) return <Lines change="same" lines={lines} />;
  return (
    <>
      <Lines change="same" lines={lines.slice(0, CONTEXT_LINES)} />
      <details>
        <summary className="bg-sunken pl-6 font-sans text-muted">{plural(hidden, "unchanged line")}</summary>
        <Lines change="same" lines={lines.slice(CONTEXT_LINES, -CONTEXT_LINES)} />
      </details>
      <Lines change="same" lines={lines.slice(-CONTEXT_LINES)} />
    </>
  );
}

/** A line that only gained or lost its comma has not changed. */
function isSameLine(left: string, right: string): boolean {
  return left.replace(/,$/, "") === right.replace(/,$/, "");
}

/** What changed between two payloads. Where they have too little in common, it shows the later one whole. */
export function PayloadDiff({ before, after }: { before: Payload; after: Payload }): ReactNode {
  const [old, now] = [payloadText(before), payloadText(after)];
  const options = { maxEditLength: MOST_EDITS, comparator: after.kind === "Json" ? isSameLine : undefined };
  const parts = before.kind === after.kind && diffArrays(old.text.split("\n"), now.text.split("\n"), options);
  if (!parts) return <PayloadView payload={after} />;
  return (
    <>
      <div className={classes(CODE_CLASSES, "py-3")}>
        {parts.map(({ added, removed, value }, index) => (
          <div key={index}>
            {added || removed ? (
              <Lines change={added ? "added" : "removed"} lines={value} />
            ) : (
              <Unchanged lines={value} />
            )}
          </div>
        ))}
      </div>
      {now.rest && <p className="border-t px-4 py-2 text-xs text-muted">It has {now.rest}, which were not compared.</p>}
    </>
  );
}
