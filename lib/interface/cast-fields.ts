import { z } from "zod";
import { EPOCH_FORMATS, patternOf } from "../record/cast/date-format.ts";
import type { CastHints } from "../record/cast/hints.ts";
import type { Report } from "./fields.ts";

function isLocale(tag: string): boolean {
  try {
    return Intl.NumberFormat.supportedLocalesOf(tag).length > 0;
  } catch {
    return false;
  }
}

/** The keys of `CastHints`, to spread into a schema that has `as` and is checked with `checkCastHints`. */
export const castHintFields = {
  format: z
    .string()
    .optional()
    .describe("For a date or timestamp: a pattern such as DD.MM.YYYY HH:mm, or unix or unix_ms."),
  locale: z
    .string()
    .refine(isLocale, "It is not a known locale. Use one such as de-DE.")
    .optional()
    .describe("Whose way of writing numbers and dates to read."),
};

/** `prefix` starts each issue's code. */
export function checkCastHints(field: CastHints & { as?: string }, prefix: string, report: Report): void {
  if (field.locale !== undefined && field.as === undefined)
    report(`${prefix}_FIELD_INVALID`, ["locale"], 'It applies only to a cast. Add "as".');
  if (field.format === undefined) return;
  if (field.as !== "date" && field.as !== "timestamp") {
    report(
      `${prefix}_FORMAT_INVALID`,
      ["format"],
      "Only a date or a timestamp has a format. For a number, give a locale.",
    );
  } else if (!EPOCH_FORMATS.includes(field.format) && !patternOf(field.format)) {
    report(
      `${prefix}_FORMAT_INVALID`,
      ["format"],
      "It needs a year, a month and a day, once each, in capitals: DD.MM.YYYY.",
    );
  }
}
