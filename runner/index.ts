import { randomUUID } from "node:crypto";
import { hostname } from "node:os";
import type { Store } from "../db/connect.ts";
import { RootlineError } from "../lib/base/errors.ts";
import { explainStoreError } from "../lib/store/failures.ts";
import { beatRunner, deleteRunner } from "../lib/store/installation/runners.ts";
import { queueDueMerges } from "../lib/store/merges/due.ts";
import { foldEndedRuns } from "../lib/store/metrics/totals.ts";
import { fireDueSchedules } from "../lib/store/pipelines/schedule.ts";
import { applyDueRetention } from "../lib/store/retention/apply.ts";
import { RUNS_CHANNEL, selectStartableRuns } from "../lib/store/runs/queue.ts";
import { reapRuns } from "../lib/store/runs/reap.ts";
import { cleanUpUploads } from "../lib/store/uploads/clean-up.ts";
import { alerts } from "./alerts.ts";
import { Deliveries } from "./deliveries.ts";
import { type Duty, DutyLoop, type RunnerContext } from "./duty.ts";
import { Executor } from "./executor.ts";
import { createLogger } from "./log.ts";
import { connectRunner } from "./pools.ts";
import { openRunQueue } from "./queue.ts";

export interface Runner {
  /** Stops its runs at their next batch. They end `incomplete`, and the next run goes on from there. */
  stop(): Promise<void>;
}

const DEFAULT_SLOTS = 4;
const CHORE_SECONDS = 300;

function slotCount(): number {
  const slots = Number(process.env.ROOTLINE_CONCURRENCY || DEFAULT_SLOTS);
  if (Number.isInteger(slots) && slots >= 1 && slots <= 64) return slots;
  throw new RootlineError("SETTING_INVALID", "ROOTLINE_CONCURRENCY must be a whole number from 1 to 64.", {
    kind: "invalid",
  });
}

/** Each part that starts adds its stop to `stops`, which ends them in reverse. */
async function startParts(url: string, stops: AsyncDisposableStack): Promise<void> {
  const id = randomUUID();
  const slots = slotCount();
  const sql = stops.adopt(connectRunner(url), (pool) => pool.end({ timeout: 1 }));
  const chores = connectRunner(url, CHORE_SECONDS);
  const stopping = new AbortController();
  const context: RunnerContext = { store: { sql, url }, log: createLogger(), signal: stopping.signal };
  const executor = new Executor(context);
  await beatRunner(sql, id, hostname());
  stops.defer(() => deleteRunner(sql, id).catch(() => {}));
  const queue = stops.adopt(await openRunQueue(context), ({ stop }) => stop().catch(() => {}));

  const dispatch = new DutyLoop(
    { name: "dispatch", everyMs: 1000, perform: async () => queue.offer(await selectStartableRuns(sql)) },
    context,
  );
  const deliveries = new Deliveries();
  const duties: Duty[] = [
    deliveries,
    alerts,
    { name: "totals", everyMs: 5000, perform: () => foldEndedRuns(chores) },
    { name: "heartbeat", everyMs: 5000, perform: () => beatRunner(sql, id, hostname()) },
    { name: "schedules", everyMs: 500, perform: () => sql.begin(fireDueSchedules) },
    { name: "merges", everyMs: 500, perform: () => sql.begin(queueDueMerges) },
    { name: "uploads", everyMs: 60_000, perform: () => cleanUpUploads(chores) },
    { name: "retention", everyMs: 10_000, perform: ({ signal }) => applyDueRetention(chores, signal) },
    { name: "reap", everyMs: 2000, perform: () => reapRuns(sql, executor.runIds) },
  ];
  const loops = [dispatch, ...duties.map((duty) => new DutyLoop(duty, context))];
  stops.defer(async () => {
    stopping.abort(new RootlineError("RUNNER_STOPPED", "The runner was stopped. The next run goes on from here."));
    await Promise.all([executor.finished(), chores.end({ timeout: 5 }), ...loops.map((loop) => loop.done)]);
    await deliveries.finished();
    context.log.info({ runner: id }, "runner stopped");
  });
  await queue.work(slots, (runId) => executor.take(runId));
  await sql.listen(RUNS_CHANNEL, () => dispatch.wake());
  context.log.info({ runner: id, slots }, "runner started");
}

/** Starts a runner, or fails and leaves nothing running. Any number of them can share one store. */
export async function startRunner({ url }: Store): Promise<Runner> {
  const stops = new AsyncDisposableStack();
  try {
    await startParts(url, stops);
  } catch (error) {
    await stops.disposeAsync();
    throw explainStoreError(error);
  }
  return { stop: () => stops.disposeAsync() };
}
