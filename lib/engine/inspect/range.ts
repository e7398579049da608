/** A number's sign, the power of ten of its first digit, and its digits without the zeros around them. */
function scientific(spelling: string): { sign: number; power: number; digits: string } {
  const [, minus, whole = "", fraction = "", exponent = "0"] =
    /(-?)(\d+)(?:\.(\d+))?(?:[eE](.+))?/.exec(spelling) ?? [];
  const all = whole + fraction;
  const first = all.search(/[1-9]/);
  if (first === -1) return { sign: 0, power: 0, digits: "" };
  const digits = all.slice(first).replace(/0+$/, "");
  return { sign: minus ? -1 : 1, power: Number(exponent) + whole.length - first, digits };
}

export function compareTexts(left: string, right: string): number {
  return left < right ? -1 : Number(left > right);
}

/** Orders JSON numbers exactly. Doubles settle all but the close calls. */
export function compareNumbers(left: string, right: string): number {
  const rough = left === right ? 0 : Number(left) - Number(right);
  if (rough || left === right) return rough;
  const [one, other] = [scientific(left), scientific(right)];
  return one.sign - other.sign || one.sign * (one.power - other.power || compareTexts(one.digits, other.digits));
}

/** The least and the greatest of some texts, in a given order. */
export class Range {
  min: string | null = null;
  max: string | null = null;
  private readonly compare: (left: string, right: string) => number;

  constructor(compare: (left: string, right: string) => number) {
    this.compare = compare;
  }

  add(text: string): void {
    if (this.max === null || this.compare(text, this.max) > 0) this.max = detached(text);
    if (this.min === null || this.compare(text, this.min) < 0) this.min = detached(text);
  }
}

/** A copy. A slice would keep alive the whole text that it was cut from. */
export function detached(text: string): string {
  return ` ${text}`.slice(1);
}
