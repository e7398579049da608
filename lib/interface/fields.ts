import { z } from "zod";
import { isPointer } from "../record/pointer.ts";

/** Reports a broken rule at `path`, which starts from the value that the rule is attached to. */
export type Report = (code: string, path: PropertyKey[], message: string) => void;

/**
 * A check with stable issue codes, for a schema's `.check()`. It also runs when a field inside the value is
 * wrong, so that a person sees every problem at once.
 */
export function rules<Value>(check: (value: Value, report: Report) => void): z.core.$ZodCheck<Value> {
  const compiled = z.check<Value>((payload) => {
    const wasInvalid = payload.issues.length > 0;
    try {
      check(payload.value, (code, path, message) => {
        payload.issues.push({ code: "custom", input: payload.value, path, message, params: { code }, continue: true });
      });
    } catch (error) {
      // A rule may trip over a field of the wrong type, which has been reported already.
      if (!wasInvalid) throw error;
    }
  });
  compiled._zod.def.when = ({ issues }) =>
    !issues.some((issue) => issue.code === "invalid_type" && !issue.path?.length);
  return compiled;
}

export function nonBlank(code: string): z.ZodString {
  return z
    .string()
    .refine((text) => text.trim() !== "", { message: "It is empty. Give it a value.", params: { code } });
}

/** A whole number of 1 or more. */
export function positive(code: string): z.ZodInt {
  return z
    .int()
    .min(0)
    .refine((count) => count !== 0, { message: "It is 0. Make it 1 or more.", params: { code } });
}

export function pointer(code = "JSON_POINTER_INVALID"): z.ZodString {
  const message =
    'It is not a JSON pointer. Write one like "/lot/id", with "~1" for a slash in a key and "~0" for a tilde.';
  return z.string().refine(isPointer, { message, params: { code } });
}

export function pointerList(): z.ZodArray<z.ZodString> {
  return z.array(pointer()).check(
    rules<string[]>((pointers, report) => {
      for (const [index, entry] of pointers.entries()) {
        if (pointers.indexOf(entry) < index)
          report("DUPLICATE_ENTRY", [index], `${entry} is listed twice. Remove one.`);
      }
    }),
  );
}

const UNIT_MS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000, w: 604_800_000 };

/** Milliseconds for a duration such as `30s`, `5m` or `1h30m`; undefined for any other text. */
export function parseDuration(text: string): number | undefined {
  if (!/^(?:\d{1,9}(?:ms|[smhdw])){1,6}$/.test(text)) return undefined;
  const parts = Array.from(text.matchAll(/(\d+)(ms|[smhdw])/g));
  return parts.reduce((total, [, amount, unit = ""]) => total + Number(amount) * (UNIT_MS[unit] ?? 0), 0);
}

export function duration(): z.ZodString {
  return z.string().refine((text) => parseDuration(text) !== undefined, {
    message: "It is not a duration. Write one like 30s, 5m, 2h or 1d.",
    params: { code: "DURATION_INVALID" },
  });
}
