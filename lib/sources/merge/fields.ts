import { describeError, type Issue } from "../../base/errors.ts";
import { fitsDouble } from "../../record/canonical.ts";
import { CastError } from "../../record/cast/hints.ts";
import { cast } from "../../record/cast/index.ts";
import {
  type ExactJson,
  type ExactObject,
  JsonNumber,
  type PlainJson,
  parseExact,
  stringifyExact,
} from "../../record/exact-json.ts";
import { compileExpression, type Expression } from "../../record/expression.ts";
import { FieldPath, type JsonRecord } from "../../record/json-record.ts";
import { exactAt } from "../../record/pointer.ts";
import type { FieldRule } from "./settings.ts";

interface Field {
  name: string;
  rule: FieldRule;
  path: FieldPath | undefined;
  expression: Expression | undefined;
  constant: ExactJson;
}

/** JSONata computes in doubles, so a number that one would change is handed over as text. */
function forExpression(value: ExactJson): PlainJson {
  if (value instanceof JsonNumber) return fitsDouble(value.text) ? Number(value.text) : value.text;
  if (value instanceof Map)
    return Object.fromEntries(Array.from(value, ([key, member]) => [key, forExpression(member)]));
  return Array.isArray(value) ? value.map(forExpression) : value;
}

function fromPlain(value: unknown): ExactJson {
  return parseExact(JSON.stringify(value) ?? "null");
}

function quote(value: ExactJson): string {
  const text = stringifyExact(value);
  return text.length > 60 ? `${text.slice(0, 60)}…` : text;
}

function issueOf({ name, rule }: Field, value: ExactJson, error: unknown): Issue {
  const path = rule.path ?? null;
  if (error instanceof CastError)
    return { code: "CAST_FAILED", path, message: `For the field ${name}, ${quote(value)} ${error.message}.` };
  return {
    code: "EXPRESSION_FAILED",
    path,
    message: `For the field ${name}, the expression failed: ${describeError(error)}.`,
  };
}

/** Maps a row by an input's `fields`. */
export class FieldMap {
  private readonly fields: Field[];

  private constructor(fields: Field[]) {
    this.fields = fields;
  }

  static async compile(rules: Record<string, FieldRule>): Promise<FieldMap> {
    const fields: Field[] = [];
    for (const [name, rule] of Object.entries(rules)) {
      const path = rule.path === undefined ? undefined : new FieldPath(rule.path);
      const expression = rule.expr === undefined ? undefined : await compileExpression(rule.expr);
      fields.push({ name, rule, path, expression, constant: fromPlain(rule.const) });
    }
    return new FieldMap(fields);
  }

  /** A field with no value is null. One that fails adds to `errors`. */
  async apply(record: JsonRecord, errors: Issue[]): Promise<ExactObject> {
    const mapped: ExactObject = new Map();
    let input: PlainJson | undefined;
    for (const field of this.fields) {
      const { name, rule, path, expression } = field;
      let value = path ? (exactAt(record.exact, path.stepsIn(record)) ?? null) : field.constant;
      try {
        if (expression) {
          input ??= forExpression(record.exact);
          value = fromPlain(await expression(input));
        }
        mapped.set(name, rule.as ? cast(value, rule.as, rule) : value);
      } catch (error) {
        errors.push(issueOf(field, value, error));
      }
    }
    return mapped;
  }
}
