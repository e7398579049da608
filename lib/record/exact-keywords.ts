import type { AnySchemaObject, FuncKeywordDefinition } from "ajv";
import { canonicalJson } from "./canonical.ts";
import { compareDecimals, type Decimal, isMultipleOf, isWhole, toDecimal } from "./decimal.ts";
import { type ExactJson, JsonNumber, parseExact } from "./exact-json.ts";
import type { JsonRecord } from "./json-record.ts";
import { exactAt, parsePointer } from "./pointer.ts";

/** A keyword's value in its schema object, with each number as it was spelled. */
type ExactRule = (parent: AnySchemaObject, keyword: string) => ExactJson;

/** A value in the record, as a double sees it and as it was spelled. The second is looked up only on demand. */
type Test<Data> = (data: Data, exact: () => ExactJson) => boolean;

interface Keyword<Data> {
  type?: "number" | "array";
  compile(rule: ExactJson): Test<Data>;
  message(rule: ExactJson): string;
}

/** Text with neither 16 digits in a row nor a three-digit exponent holds only numbers that survive a double. */
const LONG_NUMBER = /[\d.]{16}|\d[eE][+-]?\d{3}/;

function spellingOf(value: ExactJson): string {
  return value instanceof JsonNumber ? value.text : "0";
}

function decimalOf(value: ExactJson): Decimal {
  return toDecimal(spellingOf(value));
}

/** Equal for values that JSON Schema calls equal, such as `1` and `1.0`. */
function valueKey(value: ExactJson): string {
  return canonicalJson(value, (spelling) => Object.values(toDecimal(spelling)).join(" "));
}

function shown(value: ExactJson): string {
  return canonicalJson(value, (spelling) => spelling);
}

function bound(operator: string, holds: (order: number) => boolean): Keyword<number> {
  return {
    type: "number",
    compile(rule) {
      const limit = Number(spellingOf(rule));
      // Rounding keeps the order, so only a tie needs the digits.
      return (data, exact) =>
        holds(data === limit ? compareDecimals(decimalOf(exact()), decimalOf(rule)) : data - limit);
    },
    message: (rule) => `must be ${operator} ${shown(rule)}`,
  };
}

function oneOf(values: ExactJson[]): Test<unknown> {
  const keys = new Set(values.map(valueKey));
  return (data, exact) => keys.has(valueKey(typeof data === "string" ? data : exact()));
}

const listOf = (rule: ExactJson): ExactJson[] => (Array.isArray(rule) ? rule : [rule]);

const KEYWORDS: Record<string, Keyword<never>> = {
  minimum: bound("at least", (order) => order >= 0),
  maximum: bound("at most", (order) => order <= 0),
  exclusiveMinimum: bound("over", (order) => order > 0),
  exclusiveMaximum: bound("under", (order) => order < 0),
  multipleOf: {
    type: "number",
    compile: (rule) => (_, exact) => isMultipleOf(decimalOf(exact()), decimalOf(rule)),
    message: (rule) => `must be a multiple of ${shown(rule)}`,
  },
  // Ajv checks types by itself. This adds the fractions that a double rounds away.
  type: {
    type: "number",
    compile(rule) {
      const isInteger = listOf(rule).includes("integer") && !listOf(rule).includes("number");
      return (data: number, exact) => !isInteger || Math.trunc(data) !== data || isWhole(decimalOf(exact()));
    },
    message: () => "must be integer",
  },
  const: { compile: (rule) => oneOf([rule]), message: (rule) => `must be ${shown(rule)}` },
  enum: { compile: (rule) => oneOf(listOf(rule)), message: (rule) => `must be one of ${shown(rule)}` },
  uniqueItems: {
    type: "array",
    compile: (rule) => (data: unknown[], exact) => !rule || new Set(listOf(exact()).map(valueKey)).size === data.length,
    message: () => "must not hold an item twice",
  },
};

/** The keywords that compare numbers, made to use their digits. Validation must be called with the record as `this`. */
export function exactKeywords(ruleOf: ExactRule): (FuncKeywordDefinition & { keyword: string })[] {
  let last: { record: JsonRecord; hasLongNumber: boolean } | undefined;
  function exactValue(record: JsonRecord, data: unknown, pointer: string): ExactJson {
    if (last?.record !== record) last = { record, hasLongNumber: LONG_NUMBER.test(record.text) };
    if (last.hasLongNumber) return exactAt(record.exact, parsePointer(pointer)) ?? null;
    return typeof data === "number" ? new JsonNumber(String(data)) : parseExact(JSON.stringify(data));
  }
  return Object.entries(KEYWORDS).map(([keyword, { type, compile, message }]) => ({
    keyword,
    type,
    errors: false,
    error: { message: ({ parentSchema = {} }) => message(ruleOf(parentSchema, keyword)) },
    compile(_, parent) {
      const test = compile(ruleOf(parent, keyword));
      return function (this: JsonRecord, data, context) {
        return test(data as never, () => exactValue(this, data, context?.instancePath ?? ""));
      };
    },
  }));
}
