import type { PlainJson } from "./exact-json.ts";

export type Expression = (input: PlainJson) => Promise<unknown>;

const EXPRESSION_TIME_LIMIT_MS = 1000;

/** JSONata throws plain objects. */
function asError(thrown: unknown): Error {
  const { message, position } = thrown as { message?: string; position?: number };
  return new Error(position === undefined ? message : `${message}, at character ${position}`);
}

/** Compiles a JSONata expression. It sees numbers as doubles, and each evaluation has a time limit. */
export async function compileExpression(source: string): Promise<Expression> {
  const { default: jsonata } = await import("jsonata");
  try {
    const expression = jsonata(source, { timeout: EXPRESSION_TIME_LIMIT_MS });
    return (input) => expression.evaluate(input).catch((thrown: unknown) => Promise.reject(asError(thrown)));
  } catch (thrown) {
    throw asError(thrown);
  }
}
