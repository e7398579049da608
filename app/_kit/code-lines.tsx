import type { ReactNode } from "react";
import { type Token, tokenize } from "../../lib/record/json-layout.ts";
import { formatPointer, matchColumn, parsePointer } from "../../lib/record/pointer.ts";
import { classes, visible } from "./format.ts";

/** A place to point at: by JSON pointer, or by character in text that is not JSON. */
export interface Mark {
  path?: string | null;
  offset?: number;
  message: string;
}

interface Line {
  number: number;
  tokens: Token[];
  marks: Mark[];
  /** Marks of members that should stand in the object that opens here. */
  missing: Mark[];
}

const TOKEN_CLASSES: Partial<Record<Token["kind"], string>> = {
  key: "text-muted",
  literal: "text-accent",
  punctuation: "text-muted",
};

export const CODE_CLASSES = "font-mono text-xs leading-5 whitespace-pre-wrap wrap-anywhere";

/** A row's column is found despite case and spacing, as the contract finds it. */
function lineOfPointer(pointer: string, lines: Map<string, Line>): { line: Line | undefined; isExact: boolean } {
  const [first, ...rest] = parsePointer(pointer);
  const columns = [...lines.keys()].flatMap((known) => (known.lastIndexOf("/") === 0 ? parsePointer(known) : []));
  const steps = first === undefined ? [] : [matchColumn(first, columns) ?? first, ...rest];
  let length = steps.length;
  while (length > 0 && !lines.has(formatPointer(steps.slice(0, length)))) length--;
  return { line: lines.get(formatPointer(steps.slice(0, length))), isExact: length === steps.length };
}

function linesOf(text: string, marks: readonly Mark[]): Line[] {
  const lines: Line[] = [];
  const byPointer = new Map<string, Line>();
  const addLine = (): Line =>
    lines[lines.push({ number: lines.length + 1, tokens: [], marks: [], missing: [] }) - 1] as Line;
  let line = addLine();
  for (const token of tokenize(text)) {
    if (token.kind === "newline") line = addLine();
    else line.tokens.push(token);
    if (token.pointer !== undefined) byPointer.set(token.pointer, line);
  }
  for (const mark of marks) {
    if (mark.offset !== undefined) lines[text.slice(0, mark.offset).split("\n").length - 1]?.marks.push(mark);
    else if (typeof mark.path === "string") {
      const { line, isExact } = lineOfPointer(mark.path, byPointer);
      line?.[isExact ? "marks" : "missing"].push(mark);
    }
  }
  return lines;
}

function isAt({ offset, text }: Token, mark: Mark, end: number): boolean {
  const at = Math.min(mark.offset ?? -1, end - 1);
  return at >= offset && at < offset + text.length;
}

function Row({ gutter, isMarked, children }: { gutter: ReactNode; isMarked: boolean; children: ReactNode }): ReactNode {
  return (
    <div
      className={classes(
        "relative min-h-5 pr-4 pl-12",
        isMarked && "bg-bad-soft shadow-[inset_2px_0_var(--color-bad)]",
      )}
    >
      <span
        aria-hidden
        data-gutter={gutter}
        className="absolute left-0 w-9 text-right text-muted before:content-[attr(data-gutter)]"
      />
      {children}
    </div>
  );
}

interface CodeLinesProps {
  text: string;
  marks?: readonly Mark[];
  isJson?: boolean;
  /** Writes each mark's message under its line. An editor cannot, as its lines must match the text's. */
  explains?: boolean;
}

/** Numbered lines of text, with the marked ones tinted. */
export function CodeLines({ text, marks = [], isJson = true, explains }: CodeLinesProps): ReactNode {
  return linesOf(text, marks).map(({ number, tokens, marks, missing }) => (
    <div key={number}>
      <Row gutter={number} isMarked={marks.length > 0 || (!explains && missing.length > 0)}>
        {tokens.map((token) =>
          marks.some((mark) => isAt(token, mark, text.length)) ? (
            <mark key={token.offset} className="rounded-xs bg-bad text-surface">
              {visible(token.text)}
            </mark>
          ) : (
            <span key={token.offset} className={isJson ? TOKEN_CLASSES[token.kind] : undefined}>
              {visible(token.text)}
            </span>
          ),
        )}
      </Row>
      {explains &&
        [...new Set([...marks, ...missing].map((mark) => mark.message))].map((message) => (
          <Row key={message} gutter="!" isMarked>
            <p role="note" className="font-sans font-medium text-bad select-none">
              {visible(message)}
            </p>
          </Row>
        ))}
    </div>
  ));
}
