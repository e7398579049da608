import type { Issue } from "../../base/errors.ts";

const EXPLANATIONS = {
  FORMULA_GUARDED:
    "Text that a spreadsheet would run as a formula got a leading apostrophe. XLSX and JSONL keep it as it is.",
  CHARACTER_ESCAPED: "Characters that this format cannot hold are written as \\uXXXX. JSONL keeps them as they are.",
  COLUMN_RENAMED: "Column names that were taken, or that this format does not allow, were changed.",
  NAME_ESCAPED: "Characters that an XML name cannot hold are written as _xHHHH_.",
};

type Kind = keyof typeof EXPLANATIONS;

/** Counts what a writer had to change, so that nothing changes unseen. */
export class Alterations {
  private readonly seen = new Map<Kind, { count: number; first: string }>();

  note(kind: Kind, place: string): void {
    const entry = this.seen.get(kind);
    if (entry) entry.count++;
    else this.seen.set(kind, { count: 1, first: place });
  }

  /** Spells out the characters that a global pattern matches. By default, halves of surrogate pairs, which UTF-8 lacks. */
  escape(text: string, place: string, unwritable?: RegExp): string {
    if (!unwritable && text.isWellFormed()) return text;
    const escaped = text.replace(unwritable ?? /\p{Cs}/gu, (character) => `\\u${hexCode(character)}`);
    if (escaped !== text) this.note("CHARACTER_ESCAPED", place);
    return escaped;
  }

  issues(): Issue[] {
    return Array.from(this.seen, ([code, { count, first }]) => {
      const where = count === 1 ? `Once: ${first}` : `${count.toLocaleString("en")} times, first: ${first}`;
      return { code, path: null, message: `${EXPLANATIONS[code]} ${where}.` };
    });
  }
}

export function hexCode(character: string): string {
  return character.charCodeAt(0).toString(16).padStart(4, "0");
}
