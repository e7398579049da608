import { RootlineError } from "../lib/base/errors.ts";

/** A signal that arrives twice within this time was sent once, to the whole group, and then forwarded by a parent. */
const ECHO_MS = 1000;

/** Aborts on Ctrl-C or SIGTERM, so that the command can end cleanly. Another one ends the process at once. */
export function interruptSignal(): AbortSignal {
  const controller = new AbortController();
  let firstAt = 0;
  function interrupt(): void {
    if (!controller.signal.aborted) {
      firstAt = performance.now();
      controller.abort(new RootlineError("INTERRUPTED", "Interrupted."));
    } else if (performance.now() - firstAt > ECHO_MS) process.exit(130);
  }
  for (const name of ["SIGINT", "SIGTERM"]) process.on(name, interrupt);
  return controller.signal;
}
