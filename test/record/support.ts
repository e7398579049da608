import * as fc from "fast-check";
import { Contract } from "../../lib/record/contract.ts";
import { jsonPayload } from "../../lib/record/payload.ts";

export const SEEDED = { seed: 20261220, numRuns: 400 };

export function contractOf(rules = {}, key = "k") {
  const defaults = { payload_format: "unknown", record_id_paths: [], required_paths: [] };
  const redact = rules.redact && { drop: [], hash: [], ...rules.redact };
  return Contract.compile({ ...defaults, record_id_policy: "hash_fallback", ...rules, redact }, () => Buffer.from(key));
}

/** The outcome of one item, which may be given as JSON text. */
export async function check(rules, item, metadata = {}) {
  const items = [typeof item === "string" ? { payload: jsonPayload(item) } : item];
  return (await (await contractOf(rules)).check(items, metadata))[0];
}

export function places(issues = []) {
  return issues.map(({ code, path }) => `${code} ${path}`);
}

export const numberText = fc.oneof(
  fc.stringMatching(/^-?(0|[1-9]\d{0,24})(\.\d{1,24})?([eE][+-]?\d{1,3})?$/),
  fc.integer().map(String),
  fc.constantFrom("-0", "1.0", "1e400", "9007199254740993"),
);

export const anyText = fc.string({
  unit: fc.constantFrom(...'ab01|~/\\" {}[],:\n\0é😀\uffff', "\ud800"),
  maxLength: 5,
});

/** Compact JSON with no repeated key, and numbers in every spelling. */
export const jsonText = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(numberText, anyText.map(JSON.stringify), fc.constantFrom("true", "false", "null")),
    fc.array(tie("value"), { maxLength: 3 }).map((items) => `[${items}]`),
    fc
      .uniqueArray(fc.tuple(anyText, tie("value")), { maxLength: 4, selector: ([key]) => key })
      .map((members) => `{${members.map(([key, value]) => `${JSON.stringify(key)}:${value}`)}}`),
  ),
})).value;

const edit = fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom("", ...'{}[],:"\\ \t\n\r01-+.eEu\0\ufeff', "null"));

/** The texts with a few characters cut or put in. */
export function damaged(texts) {
  return fc.tuple(texts, fc.array(edit, { maxLength: 2 })).map(([text, edits]) =>
    edits.reduce((result, [place, cut, added]) => {
      const at = place % (result.length + 1);
      return result.slice(0, at) + added + result.slice(at + cut);
    }, text),
  );
}
