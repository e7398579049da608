import { RootlineError } from "../base/errors.ts";

/** What cannot be undone takes the name of its victim a second time. */
export function assertConfirmed(confirm: string, name: string): void {
  if (confirm === name) return;
  throw new RootlineError("NOT_CONFIRMED", `This deletes all its records for good. Confirm it with "${name}".`, {
    kind: "invalid",
  });
}
