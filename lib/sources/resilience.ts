import { z } from "zod";
import { describeError, errorCode, RootlineError } from "../base/errors.ts";
import { DEFAULT_RETRY, type RetryPolicy, retrying } from "../base/retry.ts";
import { positive, rules } from "../interface/fields.ts";
import type { SourceContext, SourceMemory } from "./source.ts";

export interface BreakerSettings {
  failure_threshold: number;
  open_timeout_ms: number;
}

export interface Resilience {
  retry?: Partial<RetryPolicy>;
  circuit_breaker?: BreakerSettings;
}

/** What a source keeps in its memory under "breaker". */
const breakerState = z.object({ failures: z.number(), open_until_ms: z.number().nullable() });
type BreakerState = z.output<typeof breakerState>;
const CLOSED: BreakerState = { failures: 0, open_until_ms: null };

/** The defaults are filled in on use, because the delays are compared only when both are given. */
function retrySchema(prefix: string): z.ZodType<Partial<RetryPolicy>> {
  const setting = (key: keyof RetryPolicy, schema: z.ZodInt, description: string): z.ZodOptional<z.ZodInt> =>
    schema.optional().meta({ description, default: DEFAULT_RETRY[key] });
  const percent = z
    .int()
    .min(0)
    .refine((value) => value <= 100, {
      message: "It is over 100. Make it 0 to 100.",
      params: { code: `${prefix}_JITTER_PERCENT_INVALID` },
    });
  return z
    .strictObject({
      max_attempts: setting("max_attempts", positive(`${prefix}_MAX_ATTEMPTS_INVALID`), "Tries, with the first one."),
      base_delay_ms: setting("base_delay_ms", positive(`${prefix}_BASE_DELAY_INVALID`), "The first wait. It doubles."),
      max_delay_ms: setting("max_delay_ms", positive(`${prefix}_MAX_DELAY_INVALID`), "Where the doubling stops."),
      jitter_percent: setting("jitter_percent", percent, "How far each wait is spread at random, either way."),
    })
    .check(
      rules<Partial<RetryPolicy>>(({ base_delay_ms = 0, max_delay_ms = Infinity }, report) => {
        if (max_delay_ms < base_delay_ms) {
          report(`${prefix}_DELAY_RANGE_INVALID`, ["max_delay_ms"], "It is below base_delay_ms. Raise it.");
        }
      }),
    );
}

function breakerSchema(prefix: string): z.ZodType<BreakerSettings> {
  return z.strictObject({
    failure_threshold: positive(`${prefix}_FAILURE_THRESHOLD_INVALID`)
      .default(5)
      .describe("How many failed attempts in a row open the breaker."),
    open_timeout_ms: positive(`${prefix}_OPEN_TIMEOUT_INVALID`)
      .default(30_000)
      .describe("How long the source is then left alone."),
  });
}

/** The `retry` and `circuit_breaker` keys, to spread into a source's settings. */
export function resilienceFields(prefix: "REST" | "DB"): {
  retry: z.ZodOptional<z.ZodType<Partial<RetryPolicy>>>;
  circuit_breaker: z.ZodOptional<z.ZodType<BreakerSettings>>;
} {
  return {
    retry: retrySchema(`${prefix}_RETRY`).optional().describe("How passing failures are retried. On by default."),
    circuit_breaker: breakerSchema(`${prefix}_CIRCUIT_BREAKER`)
      .optional()
      .describe("Stops calling a source that keeps failing, across runs. Off unless given."),
  };
}

function describeOpen(failures: number, openUntilMs: number): string {
  const seconds = Math.ceil((openUntilMs - Date.now()) / 1000);
  const attempts = failures === 1 ? "1 failed attempt" : `${failures} failed attempts in a row`;
  return `The circuit breaker is open after ${attempts}, so the source is left alone for ${seconds} s.`;
}

async function throughBreaker<Result>(
  { failure_threshold, open_timeout_ms }: BreakerSettings,
  memory: SourceMemory,
  signal: AbortSignal,
  attempt: () => Promise<Result>,
): Promise<Result> {
  const state = breakerState.safeParse(memory.get("breaker")).data ?? CLOSED;
  if (state.open_until_ms !== null && state.open_until_ms > Date.now()) {
    const advice = "An earlier run's error has the cause.";
    throw new RootlineError("CIRCUIT_OPEN", `${describeOpen(state.failures, state.open_until_ms)} ${advice}`);
  }
  let result: Result;
  try {
    result = await attempt();
  } catch (error) {
    if (signal.aborted) throw error;
    const failures = state.failures + 1;
    const open_until_ms = failures >= failure_threshold ? Date.now() + open_timeout_ms : null;
    await memory.set("breaker", { failures, open_until_ms });
    if (open_until_ms === null) throw error;
    const message = `${describeError(error)} ${describeOpen(failures, open_until_ms)}`;
    throw new RootlineError(errorCode(error) ?? "CIRCUIT_OPEN", message, { cause: error });
  }
  if (state.failures > 0) await memory.set("breaker", CLOSED);
  return result;
}

/**
 * Runs `attempt` under a source's retry policy and breaker. Only a `TransientError` is retried, but every failure
 * counts towards the breaker. Once the breaker's timeout has passed, one attempt closes it or opens it again.
 */
export function resiliently<Result>(
  { retry, circuit_breaker }: Resilience,
  { memory, signal }: Pick<SourceContext, "memory" | "signal">,
  attempt: () => Promise<Result>,
): Promise<Result> {
  const guarded = circuit_breaker ? () => throughBreaker(circuit_breaker, memory, signal, attempt) : attempt;
  return retrying({ ...DEFAULT_RETRY, ...retry }, signal, guarded);
}
