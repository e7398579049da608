import type { ReactNode } from "react";
import { indentJson } from "../../lib/record/json-layout.ts";
import type { Payload } from "../../lib/record/payload.ts";
import { CODE_CLASSES, CodeLines, type Mark } from "./code-lines.tsx";
import { classes, formatCount, shorten } from "./format.ts";

const MOST_CHARACTERS = 50_000;
const MOST_BYTES = 2048;
const BYTES_IN_ROW = 16;

function hexDump(bytes: Buffer): string {
  const rows: string[] = [];
  for (let at = 0; at < bytes.length; at += BYTES_IN_ROW) {
    const row = bytes.subarray(at, at + BYTES_IN_ROW);
    const hex = row.toString("hex").replace(/..(?!$)/g, "$& ");
    rows.push(`${hex.padEnd(BYTES_IN_ROW * 3)} ${row.toString("latin1").replace(/[^ -~]/g, ".")}`);
  }
  return rows.join("\n");
}

/** A payload as a person reads it. `rest` says what a large one leaves out. */
export function payloadText(payload: Payload): { text: string; rest?: string } {
  const isBinary = payload.kind === "Binary";
  const left = isBinary ? payload.bytes.length - MOST_BYTES : payload.text.length - MOST_CHARACTERS;
  const start = isBinary ? hexDump(payload.bytes.subarray(0, MOST_BYTES)) : payload.text.slice(0, MOST_CHARACTERS);
  const rest = left > 0 ? `${formatCount(left)} more ${isBinary ? "bytes" : "characters"}` : undefined;
  return { text: payload.kind === "Json" ? indentJson(start) : start, rest };
}

/** A payload's start, for a table's cell. */
export function payloadLine(payload: Payload, most = 200): string {
  return shorten(payload.kind === "Binary" ? payload.bytes.toString("utf8", 0, most * 4) : payload.text, most);
}

/** Shows a payload as text, with its exact digits. */
export function PayloadView({ payload, marks }: { payload: Payload; marks?: readonly Mark[] }): ReactNode {
  const { text, rest } = payloadText(payload);
  return (
    <>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a box that scrolls must take the focus */}
      <div tabIndex={0} className={classes(CODE_CLASSES, "max-h-[36rem] overflow-y-auto py-3")}>
        <CodeLines text={text} marks={marks} isJson={payload.kind === "Json"} explains />
      </div>
      {rest && <p className="border-t px-4 py-2 text-xs text-muted">It has {rest}. Download it to see them.</p>}
    </>
  );
}
