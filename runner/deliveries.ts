import { describeError } from "../lib/base/errors.ts";
import { deliver } from "../lib/engine/deliver/deliver.ts";
import { type Lease, leaseDueSinks } from "../lib/store/sinks/lease.ts";
import type { Duty, RunnerContext } from "./duty.ts";

const LINGER_MS = 2000;

/** Starts a delivery for each sink that is due. They take no run slot, and none waits for another. */
export class Deliveries implements Duty {
  readonly name = "sinks";
  readonly everyMs = 250;
  private readonly underWay = new Set<Promise<void>>();

  async perform(context: RunnerContext): Promise<void> {
    for (const lease of await leaseDueSinks(context.store.sql)) {
      const delivery: Promise<void> = this.run(lease, context).finally(() => this.underWay.delete(delivery));
      this.underWay.add(delivery);
    }
  }

  async finished(): Promise<void> {
    await Promise.all(this.underWay);
  }

  private async run(lease: Lease, { store, log, signal }: RunnerContext): Promise<void> {
    const about = { company: lease.company, sink: lease.name };
    try {
      const failure = await deliver(store.sql, lease, { signal, lingerMs: LINGER_MS });
      if (failure && lease.failures === 0) log.warn({ ...about, error: failure.message }, "sink failing");
    } catch (error) {
      log.error({ ...about, error: describeError(error) }, "delivery failed");
    }
  }
}
