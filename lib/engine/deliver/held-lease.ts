import type { Sql } from "../../../db/connect.ts";
import { LEASE_MS, type Lease, releaseLease, renewLease } from "../../store/sinks/lease.ts";
import { type Progress, saveProgress } from "../../store/sinks/progress.ts";

const RENEW_EVERY_MS = 2000;

/** Keeps a lease alive, and aborts its signal when the lease is lost or the runner stops. */
export class HeldLease implements AsyncDisposable {
  readonly lease: Lease;
  readonly signal: AbortSignal;
  /** Failed attempts since the sink last took a record. */
  failures: number;
  private readonly sql: Sql;
  private readonly lost = new AbortController();
  private readonly timer: NodeJS.Timeout;

  constructor(sql: Sql, lease: Lease, stopping: AbortSignal) {
    this.sql = sql;
    this.lease = lease;
    this.failures = lease.failures;
    this.signal = AbortSignal.any([stopping, this.lost.signal]);
    // A renewal that fails is made up for by the one before the next send.
    this.timer = setInterval(() => this.renew().catch(() => {}), RENEW_EVERY_MS);
  }

  /** Throws unless the sink is still this runner's, for a whole lease from about now. */
  async renew(): Promise<void> {
    const asked = Date.now();
    this.assertHeld(await renewLease(this.sql, this.lease));
    // An answer from before a freeze proves nothing.
    if (Date.now() - asked > LEASE_MS / 2) await this.renew();
  }

  async save(progress: Progress): Promise<void> {
    this.assertHeld(await saveProgress(this.sql, this.lease, progress));
    if (progress.delivered > 0) this.failures = 0;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    clearInterval(this.timer);
    await releaseLease(this.sql, this.lease);
  }

  private assertHeld(isHeld: boolean): void {
    if (!isHeld) this.lost.abort(new Error("The sink was changed, or another runner took it."));
    this.signal.throwIfAborted();
  }
}
