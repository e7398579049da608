import { z } from "zod";
import { positive } from "./fields.ts";

/** No minutes, since someone who writes 6m for six months would lose it all. */
const longDuration = z
  .string()
  .regex(/^[1-9]\d{0,8}[hdw]$/, "Write it in hours, days or weeks, such as 36h, 90d or 12w.");

function limits(age: string, count: string): z.ZodOptional<z.ZodType<RetentionLimits, RetentionLimits>> {
  return z
    .strictObject({
      max_age: longDuration.optional().describe(age),
      max_count: positive("RETENTION_COUNT_INVALID").max(1_000_000_000).optional().describe(count),
    })
    .optional();
}

/** What is past either limit is removed. */
export interface RetentionLimits {
  max_age?: string;
  max_count?: number;
}

export const retentionPolicy = z.strictObject({
  versions: limits(
    "Remove a version that was replaced longer ago than this.",
    "Keep this many earlier versions of each record.",
  ).describe("Earlier versions of records. The default keeps all."),
  dead_letters: limits(
    "Remove a dead letter that was closed longer ago than this.",
    "Keep this many closed dead letters of each pipeline.",
  ).describe("Closed dead letters. The default keeps all."),
  runs: limits("Remove a run that ended longer ago than this.", "Keep this many runs of each pipeline.").describe(
    "The history of runs. The default keeps all.",
  ),
});

export type RetentionPolicy = z.output<typeof retentionPolicy>;

export const RETENTION_SUBJECTS = retentionPolicy.keyof().options;
