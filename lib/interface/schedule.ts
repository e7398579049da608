import { CronExpressionParser } from "cron-parser";
import { z } from "zod";
import { describeError } from "../base/errors.ts";
import { duration, parseDuration, positive, rules } from "./fields.ts";

/** How soon a continuous pipeline starts again after its run has ended. */
const RESTART_MS = 5000;
const LONGEST_MS = 366 * 86_400_000;

function isTimeZone(name: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat("en", { timeZone: name }));
  } catch {
    return false;
  }
}

const fields = z.strictObject({
  every: duration().optional().describe("The time from one start to the next. The first run starts at once."),
  cron: z.string().optional().describe("Five fields, or six with seconds first."),
  timezone: z
    .string()
    .refine(isTimeZone, "It is not a time zone. Use a name such as Europe/Berlin.")
    .optional()
    .describe("The zone of the cron expression. The default is UTC."),
  continuous: z.literal(true).optional().describe("Streams only: keep reading, and reconnect when needed."),
  jitter: duration().optional().describe("Each run starts up to this much later, at random."),
  max_runs: positive("SCHEDULE_MAX_RUNS_INVALID")
    .max(2 ** 31 - 1)
    .optional()
    .describe("The schedule ends after this many runs."),
});

export type Schedule = z.output<typeof fields>;

function cronProblem(cron: string): string | undefined {
  const count = cron.trim().split(/\s+/).length;
  if (count !== 5 && count !== 6 && !cron.startsWith("@")) return `it has ${count} fields, not five or six`;
  try {
    CronExpressionParser.parse(cron).next();
    return undefined;
  } catch (error) {
    return describeError(error);
  }
}

export const scheduleSchema = fields.check(
  rules<Schedule>(({ every, cron, continuous, timezone, jitter }, report) => {
    if ([every, cron, continuous].filter((part) => part !== undefined).length !== 1) {
      report("SCHEDULE_KIND_INVALID", [], "Give exactly one of every, cron and continuous.");
    }
    const everyMs = parseDuration(every ?? "") ?? 1000;
    if (everyMs < 1000 || everyMs > LONGEST_MS) {
      report("SCHEDULE_INTERVAL_INVALID", ["every"], "An interval must be between 1s and 366d.");
    }
    if ((parseDuration(jitter ?? "") ?? 0) > (every ? everyMs : LONGEST_MS)) {
      report("SCHEDULE_JITTER_INVALID", ["jitter"], "The jitter is longer than the interval. Shorten it.");
    }
    const problem = cron === undefined ? undefined : cronProblem(cron);
    if (problem)
      report("SCHEDULE_CRON_INVALID", ["cron"], `It is not a cron expression such as "0 6 * * 1-5": ${problem}.`);
    if (timezone !== undefined && cron === undefined) {
      report("SCHEDULE_TIMEZONE_WITHOUT_CRON", ["timezone"], "Only a cron schedule has a time zone. Remove it.");
    }
  }),
);

/** The schedule's first slot after `now`, given the slot that has just fired. Slots missed meanwhile are skipped. */
export function nextSlot({ every, cron, timezone = "UTC" }: Schedule, now: Date, fired?: Date): Date {
  if (cron) return CronExpressionParser.parse(cron, { currentDate: now, tz: timezone, hashSeed: cron }).next().toDate();
  if (!fired) return now;
  const stepMs = parseDuration(every ?? "") ?? RESTART_MS;
  const steps = Math.floor((now.getTime() - fired.getTime()) / stepMs) + 1;
  return new Date(fired.getTime() + steps * stepMs);
}

export function withJitter({ jitter }: Schedule, slot: Date): Date {
  return new Date(slot.getTime() + Math.random() * (parseDuration(jitter ?? "") ?? 0));
}

export function describeSchedule(schedule: Schedule | null): string {
  if (!schedule) return "on demand";
  const { every, cron, timezone = "UTC", max_runs } = schedule;
  const rhythm = every ? `every ${every}` : cron ? `${cron} (${timezone})` : "continuous";
  return max_runs ? `${rhythm}, ${max_runs === 1 ? "once" : `${max_runs} times`}` : rhythm;
}
