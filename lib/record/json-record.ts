import { canonicalJson } from "./canonical.ts";
import { type ExactJson, type PlainJson, parseExact } from "./exact-json.ts";
import { exactAt, isArrayIndex, matchColumn, parsePointer, plainAt, type Steps } from "./pointer.ts";
import type { Shape } from "./shape.ts";

/** A contract's pointer, prepared once for many records. */
export class FieldPath {
  readonly pointer: string;
  private readonly steps: Steps;
  private readonly nonInteger: RegExp | undefined;
  private lastMatch: { columns: string; steps: Steps } | undefined;

  constructor(pointer: string) {
    this.pointer = pointer;
    this.steps = parsePointer(pointer);
    const key = this.steps.at(-1) ?? "";
    this.nonInteger = isArrayIndex(key) ? undefined : new RegExp(`"${RegExp.escape(key)}"\\s*:\\s*-?\\d+[.eE]`);
  }

  /** The steps to this field in the record. In a table, the column is matched despite case and spacing. */
  stepsIn({ plain, tabular }: JsonRecord): Steps {
    const name = this.steps[0] ?? "";
    if (!tabular || typeof plain !== "object" || plain === null || Object.hasOwn(plain, name)) return this.steps;
    const names = Object.keys(plain);
    const columns = names.join("\0");
    if (this.lastMatch?.columns !== columns) {
      this.lastMatch = { columns, steps: this.steps.with(0, matchColumn(name, names) ?? name) };
    }
    return this.lastMatch.steps;
  }

  /** Proves from the text alone that a whole number here is spelled `7`, and not `7.0` or `7e0`. */
  isSpelledAsInteger(text: string): boolean {
    return this.nonInteger !== undefined && !this.nonInteger.test(text) && !text.includes("\\");
  }
}

/** A valid JSON payload under inspection. The slower parses are made only when something needs them. */
export class JsonRecord {
  readonly text: string;
  readonly tabular: boolean;
  private readonly shape: Shape<FieldPath> | undefined;
  private readonly match: RegExpExecArray | null | undefined;
  private parsedPlain: PlainJson | undefined;
  private parsed: ExactJson | undefined;

  /** Throws unless the text is valid JSON. A `shape` must hold every path that will be asked for. */
  constructor(text: string, tabular: boolean, shape?: Shape<FieldPath>) {
    this.text = text;
    this.tabular = tabular;
    this.match = shape?.match(text);
    this.shape = shape;
    this.parsedPlain = this.match ? undefined : JSON.parse(text);
  }

  get plain(): PlainJson {
    this.parsedPlain ??= JSON.parse(this.text) as PlainJson;
    return this.parsedPlain;
  }

  get exact(): ExactJson {
    this.parsed ??= parseExact(this.text);
    return this.parsed;
  }

  has(path: FieldPath): boolean {
    if (this.match) return this.isPresent(this.shape?.valueIn(this.match, path));
    return this.isPresent(plainAt(this.plain, path.stepsIn(this)));
  }

  /** The field as one part of an id: a string as it is, all else in canonical form. Undefined when empty. */
  idPart(path: FieldPath): string | undefined {
    if (this.match) {
      const found = this.shape?.valueIn(this.match, path) ?? null;
      if (found === "" || !this.isPresent(found)) return undefined;
      return typeof found === "string" ? found : canonicalJson(found);
    }
    const steps = path.stepsIn(this);
    const value = plainAt(this.plain, steps);
    if (value === "" || !this.isPresent(value)) return undefined;
    if (typeof value === "string") return value;
    const isPlainInteger = Number.isSafeInteger(value) && !Object.is(value, -0) && path.isSpelledAsInteger(this.text);
    return isPlainInteger ? String(value) : canonicalJson(exactAt(this.exact, steps) ?? null);
  }

  private isPresent(value: PlainJson | ExactJson | undefined): boolean {
    if (value === undefined || value === null) return false;
    return !(this.tabular && typeof value === "string" && value.trim() === "");
  }
}
