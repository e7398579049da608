import type { Store } from "../db/connect.ts";
import { watchForAlerts } from "../lib/ops/alerts/watch.ts";
import { type Duty, DutyLoop } from "./duty.ts";
import { createLogger } from "./log.ts";

export const alerts: Duty = {
  name: "alerts",
  everyMs: 5000,
  perform: ({ store, signal }) => watchForAlerts(store, signal),
};

/** The duty alone, beside a dashboard: when every runner is down, somebody must still say that runs are overdue. */
export async function startAlerts(store: Store): Promise<{ stop(): Promise<void> }> {
  const stopping = new AbortController();
  const loop = new DutyLoop(alerts, { store, log: createLogger(), signal: stopping.signal });
  return {
    stop() {
      stopping.abort();
      return loop.done;
    },
  };
}
