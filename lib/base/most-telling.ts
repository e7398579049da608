import { TransientError } from "./retry.ts";

/** Of the failures of several servers, the one to report: a refusal says more than a server that is down. */
export function mostTelling(failures: readonly unknown[]): unknown {
  return failures.find((failure) => !(failure instanceof TransientError)) ?? failures[0];
}
