import { type ExactJson, JsonNumber } from "../../record/exact-json.ts";
import { fieldType } from "../../record/profile.ts";
import { DistinctCounter, hashText } from "./distinct.ts";
import { compareNumbers, compareTexts, detached, Range } from "./range.ts";
import type { FieldReport, Shape } from "./report.ts";

const EXAMPLES = 3;
const MOST_CHARACTERS = 500;

/** From the narrowest to the widest. A leading zero makes digits a code, not a number. */
const SHAPES: [Shape, RegExp][] = [
  ["integer", /^-?(?:0|[1-9]\d*)$/],
  ["decimal", /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/],
  ["boolean", /^(?:true|false)$/i],
  ["date", /^\d{4}-\d\d-\d\d$/],
  ["timestamp", /^\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z| ?[+-]\d\d(?::?\d\d)?)?)?$/],
];

/** The text of a string, number or boolean. Undefined when it is blank, and for all else. */
export function scalarText(value: ExactJson | undefined): string | undefined {
  if (typeof value === "string") return value.trim() === "" ? undefined : value;
  if (typeof value === "boolean") return String(value);
  return value instanceof JsonNumber ? value.text : undefined;
}

/** What is known of one field, in bounded memory. */
export class FieldProfile {
  private readonly path: string;
  private readonly types: FieldReport["types"] = {};
  private readonly distinct: DistinctCounter;
  private readonly texts = new Range(compareTexts);
  private readonly numbers = new Range(compareNumbers);
  private readonly examples: string[] = [];
  private shapes = SHAPES;
  private scalars = 0;
  private filledRecords = 0;
  private lastFilled = -1;

  constructor(path: string, exactUpTo: number) {
    this.path = path;
    this.distinct = new DistinctCounter(exactUpTo);
  }

  add(value: ExactJson, recordIndex: number): void {
    const type = fieldType(value);
    this.types[type] = (this.types[type] ?? 0) + 1;
    const text = scalarText(value);
    if (text !== undefined) this.addScalar(text);
    const hasMembers = value instanceof Map ? value.size > 0 : Array.isArray(value) && value.length > 0;
    if ((text === undefined && !hasMembers) || recordIndex === this.lastFilled) return;
    this.lastFilled = recordIndex;
    this.filledRecords++;
  }

  report(records: number): FieldReport {
    const { min, max } = this.isNumeric ? this.numbers : this.texts;
    const empty = records - this.filledRecords;
    return {
      path: this.path,
      types: this.types,
      looks_like: (this.scalars > 0 && this.shapes[0]?.[0]) || null,
      empty,
      empty_share: empty / records,
      distinct: Math.min(this.distinct.count, this.scalars),
      distinct_is_exact: this.distinct.isExact,
      min,
      max,
      examples: this.examples,
    };
  }

  private get isNumeric(): boolean {
    return this.shapes.some(([shape]) => shape === "decimal");
  }

  private addScalar(whole: string): void {
    const text = whole.length > MOST_CHARACTERS ? `${whole.slice(0, MOST_CHARACTERS).toWellFormed()}…` : whole;
    this.scalars++;
    this.distinct.add(hashText(whole));
    if (!this.shapes.every(([, shape]) => shape.test(text))) {
      this.shapes = this.shapes.filter(([, shape]) => shape.test(text));
    }
    this.texts.add(text);
    if (this.isNumeric) this.numbers.add(text);
    if (this.examples.length < EXAMPLES && !this.examples.includes(text)) this.examples.push(detached(text));
  }
}
