import { parseExact } from "./exact-json.ts";
import { isNestedTooDeep } from "./json-text.ts";
import { LONGEST_TEXT, membersPattern } from "./shape.ts";

/** A pattern is dear to compile, so one is learnt from the hundredth text that fits none, and then each thousandth. */
const FIRST_LESSON = 100;
const MISSES_BETWEEN_LESSONS = 1000;

export interface Members<Layout> {
  layout: Layout;
  /** Each member's value as it is spelled, in the order of the keys. */
  values: string[];
}

/** Takes objects apart without parsing them. It learns their keys from the texts that it is given. */
export class MemberReader<Layout> {
  private readonly layoutOf: (keys: string[]) => Layout;
  private known: { pattern: RegExp; layout: Layout } | undefined;
  private misses = 0;

  /** `layoutOf` prepares what the caller needs for all objects with these keys. */
  constructor(layoutOf: (keys: string[]) => Layout) {
    this.layoutOf = layoutOf;
  }

  /**
   * Undefined when the text is not laid out like the earlier ones, and has to be parsed. Only valid JSON gives
   * members; other text may throw.
   */
  read(text: string): Members<Layout> | undefined {
    if (text.length > LONGEST_TEXT || !text.isWellFormed()) return undefined;
    const match = this.known?.pattern.exec(text);
    if (match && this.known) return { layout: this.known.layout, values: match.slice(1) };
    if (++this.misses % MISSES_BETWEEN_LESSONS === FIRST_LESSON) this.learn(text);
    return undefined;
  }

  private learn(text: string): void {
    const sample = isNestedTooDeep(text) ? undefined : parseExact(text);
    if (!(sample instanceof Map)) return;
    const pattern = membersPattern(sample);
    if (pattern) this.known = { pattern, layout: this.layoutOf([...sample.keys()]) };
  }
}

/** Whether a value's spelling is the only one that it has, or that of a number. */
export function isPlainlySpelled(value: string): boolean {
  return value[0] === '"' ? !value.includes("\\") : value[0] !== "{" && value[0] !== "[";
}
