import { describeError, errorCode, RootlineError } from "../../base/errors.ts";

export interface CheckResult {
  name: string;
  status: "passed" | "failed" | "skipped";
  /** What was seen, why it failed, or why it was skipped. */
  detail: string;
  durationMs: number;
}

export function failure(message: string): RootlineError {
  return new RootlineError("CHECK_FAILED", message);
}

export function skip(why: string): RootlineError {
  return new RootlineError("CHECK_SKIPPED", why);
}

/** Does one check. The work gives a sentence on what it saw, or throws: a `skip`, or whatever went wrong. */
export async function attempt(name: string, work: () => Promise<string>): Promise<CheckResult> {
  const start = performance.now();
  const outcome = await work().then(
    (detail) => ({ status: "passed", detail }) as const,
    (error: unknown) =>
      ({ status: errorCode(error) === "CHECK_SKIPPED" ? "skipped" : "failed", detail: describeError(error) }) as const,
  );
  return { name, ...outcome, durationMs: Math.round(performance.now() - start) };
}
