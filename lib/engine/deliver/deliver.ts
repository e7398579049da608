import type { Sql } from "../../../db/connect.ts";
import { describeError, errorCode } from "../../base/errors.ts";
import { type Backoff, backoffDelay, TransientError, wait } from "../../base/retry.ts";
import { parseSink } from "../../sinks/kinds.ts";
import { companySalt } from "../../store/companies/salt.ts";
import { type Lease, saveFailure, saveSuccess } from "../../store/sinks/lease.ts";
import type { SinkError } from "../../store/sinks/select.ts";
import { Courier } from "./courier.ts";
import { HeldLease } from "./held-lease.ts";
import { openStoredSink } from "./open.ts";

const BACKOFF: Backoff = { base_delay_ms: 250, max_delay_ms: 15_000, jitter_percent: 20 };
const LONGEST_RETRY_AFTER_MS = 3_600_000;
const IDLE_POLL_MS = 100;

/** A busy sink is opened anew this often, which tidies it and brings in changed secrets and grants. */
const LONGEST_DELIVERY_MS = 60_000;

export interface DeliveryOptions {
  signal: AbortSignal;
  /** How long the connection stays open for more records once the sink has caught up. */
  lingerMs: number;
}

async function catchUp(sql: Sql, held: HeldLease, lingerMs: number): Promise<void> {
  const { lease, signal } = held;
  await using outlet = await openStoredSink(sql, lease, signal);
  const salt = await companySalt(sql, lease.companyId);
  const courier = new Courier({ sql, held, outlet, salt, settings: parseSink(lease.document) });
  const end = performance.now() + LONGEST_DELIVERY_MS;
  for (let lingerUntil = 0; performance.now() < end; ) {
    if (await courier.round()) lingerUntil = performance.now() + lingerMs;
    else if (performance.now() < lingerUntil) await wait(IDLE_POLL_MS, signal);
    else break;
  }
  await outlet.tidy();
  await saveSuccess(sql, lease);
}

/** Delivers to a leased sink until it has caught up or fails, and gives up the lease. Gives the failure, if any. */
export async function deliver(sql: Sql, lease: Lease, options: DeliveryOptions): Promise<SinkError | undefined> {
  await using held = new HeldLease(sql, lease, options.signal);
  try {
    await catchUp(sql, held, options.lingerMs);
    return undefined;
  } catch (error) {
    if (held.signal.aborted) return undefined;
    const failure = { code: errorCode(error) ?? "SINK_FAILED", message: describeError(error) };
    const askedMs = error instanceof TransientError ? Math.min(error.retryAfterMs, LONGEST_RETRY_AFTER_MS) : 0;
    await saveFailure(sql, lease, failure, Math.max(backoffDelay(held.failures + 1, BACKOFF), askedMs));
    return failure;
  }
}
