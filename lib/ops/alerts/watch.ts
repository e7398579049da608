import { isDeepStrictEqual } from "node:util";
import type { Store } from "../../../db/connect.ts";
import { describeError } from "../../base/errors.ts";
import { backoffDelay, TransientError } from "../../base/retry.ts";
import {
  deleteOldAlerts,
  insertAlert,
  markFailed,
  markSent,
  selectFailedSinks,
  takeNextAlert,
} from "../../store/alerts/outbox.ts";
import { saveTroubles, selectTroubles } from "../../store/alerts/states.ts";
import { lockWebhook, selectWatchedCompanies } from "../../store/alerts/webhooks.ts";
import { selectSinks } from "../../store/sinks/select.ts";
import { listHealth } from "../health/list.ts";
import { changeOf, sinkAlerts } from "./changes.ts";
import { sendAlert } from "./send.ts";

interface Watched {
  id: number;
  slug: string;
}

const BACKOFF = { base_delay_ms: 5000, max_delay_ms: 300_000, jitter_percent: 20 };
const LONGEST_RETRY_AFTER_MS = 3_600_000;

/** A change of state and its alert commit together, under a lock, so each is raised once. */
async function raiseAlerts({ sql: pool, url }: Store, { id, slug }: Watched): Promise<void> {
  await pool.begin(async (sql) => {
    if (!(await lockWebhook(sql, id))) return;
    const told = await selectTroubles(sql, id);
    for (const pipeline of await listHealth({ store: { sql, url }, actor: { kind: "system" } }, { company: slug })) {
      const before = told.get(pipeline.id) ?? [];
      const { troubles, alerts } = changeOf(pipeline, before);
      if (!isDeepStrictEqual(troubles, before)) await saveTroubles(sql, pipeline.id, troubles);
      for (const alert of alerts) await insertAlert(sql, id, pipeline.name, alert);
    }
    const failedSinks = await selectFailedSinks(sql, id);
    for (const sink of await selectSinks(sql, id)) {
      for (const alert of sinkAlerts(sink, failedSinks.includes(sink.name)))
        await insertAlert(sql, id, sink.name, alert);
    }
    await deleteOldAlerts(sql, id);
  });
}

/** In order, until none is left or one fails. */
async function deliverAlerts({ sql }: Store, { id, slug }: Watched, signal: AbortSignal): Promise<void> {
  while (!signal.aborted) {
    const next = await takeNextAlert(sql, id);
    if (!next) return;
    try {
      await sendAlert(sql, id, { ...next.alert, company: slug }, signal);
    } catch (error) {
      const asked = error instanceof TransientError ? Math.min(error.retryAfterMs, LONGEST_RETRY_AFTER_MS) : 0;
      return markFailed(sql, id, describeError(error), Math.max(backoffDelay(next.failures + 1, BACKOFF), asked));
    }
    await markSent(sql, id, next.alert.id);
  }
}

/** One look at every company that has a webhook. Any number of processes may do it at once. */
export async function watchForAlerts(store: Store, signal: AbortSignal): Promise<void> {
  const companies = await selectWatchedCompanies(store.sql);
  const failures: unknown[] = [];
  const note = (error: unknown): void => void failures.push(error);
  for (const company of companies) await raiseAlerts(store, company).catch(note);
  await Promise.all(companies.map((company) => deliverAlerts(store, company, signal).catch(note)));
  if (failures.length > 0) throw new AggregateError(failures);
}
