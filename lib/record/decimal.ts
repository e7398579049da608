/** A JSON number as `sign × 0.digits × 10^power`, with no zero at either end of its digits. Equal for all spellings. */
export interface Decimal {
  sign: number;
  digits: string;
  power: number;
}

export function toDecimal(spelling: string): Decimal {
  const [, whole = "", fraction = "", exponent = "0"] = /(\d+)(?:\.(\d+))?(?:[eE](.+))?/.exec(spelling) ?? [];
  const digits = whole + fraction;
  const first = digits.search(/[1-9]/);
  if (first === -1) return { sign: 0, digits: "", power: 0 };
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  return {
    sign: spelling.startsWith("-") ? -1 : 1,
    digits: digits.slice(first, end),
    power: Number(exponent) + whole.length - first,
  };
}

/** Negative, zero or positive, as `left` is below, equal to or above `right`. */
export function compareDecimals(left: Decimal, right: Decimal): number {
  if (left.sign !== right.sign) return left.sign - right.sign;
  if (left.power !== right.power) return left.sign * (left.power < right.power ? -1 : 1);
  return left.digits === right.digits ? 0 : left.sign * (left.digits < right.digits ? -1 : 1);
}

export function isWhole({ digits, power }: Decimal): boolean {
  return power >= digits.length;
}

export function isMultipleOf(value: Decimal, step: Decimal): boolean {
  const zeros = value.power - value.digits.length - (step.power - step.digits.length);
  if (value.sign === 0 || zeros < 0) return value.sign === 0;
  // Further zeros bring only factors of 2 and 5, and the step has fewer than four of those for each of its digits.
  const scale = 10n ** BigInt(Math.min(zeros, 4 * step.digits.length));
  return (BigInt(value.digits) * scale) % BigInt(step.digits) === 0n;
}
