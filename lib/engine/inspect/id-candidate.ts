import { type ExactJson, JsonNumber } from "../../record/exact-json.ts";
import { exactAt, parsePointer, type Steps } from "../../record/pointer.ts";
import { recordIdIssue } from "../../record/record-id.ts";
import { hashText } from "./distinct.ts";
import { scalarText } from "./field-profile.ts";
import { type NameRole, nameRole } from "./id-names.ts";
import { compareTexts } from "./range.ts";

/** Below this many records, values are often all different by chance. */
const ENOUGH_ROWS = 20;

/** What may hold for every value of a field. */
const TRAITS = {
  digits: /^\d+$/,
  padded: /^\d{4,}$/,
  /** A figure with or without a sign, a currency or a unit. */
  figure: /^[-+]?\p{Sc}?\s?\d[\d.,' ]*(?:[eE][-+]?\d+)?\s?(?:[\p{Ll}%°]{0,3}|\p{Sc})$/u,
  token: /^[\p{L}\d][\p{L}\d_\-/:#.@+]{0,63}$/u,
  code: /^(?=.*\p{L})(?=.*\d)/u,
  time: /^(?:\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?:\d\d)(?:$|[T :])/,
  clock: /\d:\d\d/,
  wholeSecond: /^(?!.*:\d\d\.\d*[1-9])/,
  label: /^.{1,64}$/,
};

type Trait = keyof typeof TRAITS;

/** A field that may be an id or part of one, with the hash of its value in each record. */
export class IdCandidate {
  readonly path: string;
  readonly role: NameRole;
  readonly hashes: number[] = [];
  private readonly steps: Steps;
  private traits = Object.keys(TRAITS) as Trait[];
  private previous = "";
  private isAscending = true;
  private isCounting = true;
  private hasLeadingZero = false;

  constructor(path: string) {
    this.path = path;
    this.role = nameRole(path);
    this.steps = parsePointer(path);
  }

  /** False when this record rules the field out. */
  add(record: ExactJson): boolean {
    const value = exactAt(record, this.steps);
    const text = scalarText(value);
    if (text === undefined || typeof value === "boolean" || recordIdIssue(text)) return false;
    if (value instanceof JsonNumber && /[.eE]/.test(text)) return false;
    this.traits = this.traits.filter((trait) => TRAITS[trait].test(text));
    if (this.hashes.length > 0) {
      this.isAscending &&= (text.length - this.previous.length || compareTexts(text, this.previous)) > 0;
      this.isCounting &&= this.is("digits") && BigInt(text) === BigInt(this.previous) + 1n;
    }
    this.isCounting &&= this.is("digits");
    this.hasLeadingZero ||= text.startsWith("0");
    this.previous = text;
    this.hashes.push(hashText(text));
    return true;
  }

  get isNamedAsId(): boolean {
    return this.role === "own" || this.role === "key";
  }

  /** The lower, the better an id. A nested id is often that of something else, and a clock's spelling can change. */
  get cost(): number {
    const byRole = { own: 0.6, key: 0.8, ordinal: 0.9, time: 1, unknown: 1, value: 1 }[this.role];
    return byRole + (this.steps.length - 1) * 0.3 + (this.is("clock") && this.is("time") ? 1.5 : 0);
  }

  /** Whether there is a reason to take it for the id, besides its values being different. */
  get canStandAlone(): boolean {
    if (this.isNamedAsId) return true;
    const rows = this.hashes.length;
    if (this.role === "time" || this.is("time"))
      return rows >= ENOUGH_ROWS && this.isAscending && this.is("wholeSecond");
    if (this.isPaddedNumber) return rows > 1;
    if (this.is("figure")) return this.isCounting && rows >= ENOUGH_ROWS;
    return this.is("token") && rows >= (this.is("code") ? 2 : ENOUGH_ROWS);
  }

  /** Whether it could say which record this is, as opposed to measuring something. */
  get canBePart(): boolean {
    if (this.role !== "unknown" || this.is("time") || this.isPaddedNumber) return true;
    return this.is("label") && !this.is("figure");
  }

  private get isPaddedNumber(): boolean {
    return this.is("padded") && this.hasLeadingZero;
  }

  private is(trait: Trait): boolean {
    return this.traits.includes(trait);
  }
}
