import { z } from "zod";
import { DEAD_LETTER_STATUSES } from "../../store/dead-letters/selection.ts";
import { rowId } from "../inputs.ts";

const groupKey = z
  .string()
  .max(1000)
  .refine((text) => !text.includes("\0"), "It holds a NUL character. Remove it.");

/** Picks dead letters. Each key that is set narrows the choice. */
export const selectionFields = {
  ids: z.array(rowId).max(10_000).optional().describe("Only these dead letters."),
  code: groupKey.optional().describe("Only those whose first error has this code."),
  path: groupKey.optional().describe("Only those whose first error has this path."),
  run: rowId.optional().describe("Only those that this run rejected."),
};

/** `all` lifts the filter. */
export const statusField = z
  .enum([...DEAD_LETTER_STATUSES, "all"])
  .default("open")
  .transform((status) => (status === "all" ? undefined : status));
