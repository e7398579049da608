import { PgBoss } from "pg-boss";
import { describeError } from "../lib/base/errors.ts";
import type { RunnerContext } from "./duty.ts";
import { PATIENCE_SECONDS } from "./pools.ts";

const QUEUE = "runs";

/** pg-boss passes these on to its driver. */
const DEADLINES = {
  query_timeout: PATIENCE_SECONDS * 1000,
  idle_in_transaction_session_timeout: PATIENCE_SECONDS * 1000,
};

/** pg-boss hands runs to runners. A job holds only a run's id: the run's own row says what state it is in. */
export interface RunQueue {
  /** Offers runs to all runners. One that is on offer already is not offered twice. */
  offer(runIds: readonly number[]): Promise<void>;
  /** Takes up to `slots` runs at a time. A slot is free again when `handle` resolves. */
  work(slots: number, handle: (runId: number) => Promise<void>): Promise<void>;
  stop(): Promise<void>;
}

export async function openRunQueue({ store, log }: RunnerContext): Promise<RunQueue> {
  const boss = new PgBoss({
    connectionString: store.url,
    application_name: "rootline queue",
    max: 4,
    ...DEADLINES,
    schedule: false,
    useListenNotify: true,
    superviseIntervalSeconds: 2,
    monitorIntervalSeconds: 2,
  });
  let lastFailure = "";
  boss.on("error", (error) => {
    // Each worker adds its own id, which would make one outage look like many failures.
    const failure = describeError(error).replace(/ \(Queue: .*\)$/, "");
    if (failure !== lastFailure) log.error({ error: failure }, "queue failed");
    lastFailure = failure;
  });
  await using unlessReady = new AsyncDisposableStack();
  unlessReady.defer(() => boss.stop({ graceful: false }));
  await boss.start();
  await boss.createQueue(QUEUE, {
    policy: "exclusive",
    notify: true,
    heartbeatSeconds: 10,
    expireInSeconds: 23 * 3600,
    deleteAfterSeconds: 3600,
    // A run that still waits after its job has failed is simply offered again.
    retryLimit: 0,
  });
  unlessReady.move();
  const workers: string[] = [];
  return {
    async offer(runIds) {
      if (runIds.length === 0) return;
      await boss.insert(
        QUEUE,
        runIds.map((runId) => ({ data: { runId }, singletonKey: String(runId) })),
      );
      for (const worker of workers) boss.notifyWorker(worker);
    },
    async work(slots, handle) {
      const options = { pollingIntervalSeconds: 1, notifyPollingIntervalSeconds: 1 };
      for (let slot = 0; slot < slots; slot++) {
        workers.push(
          await boss.work<{ runId: number }>(QUEUE, options, async (jobs) => {
            for (const job of jobs) await handle(job.data.runId);
          }),
        );
      }
    },
    stop: () => boss.stop({ timeout: 10_000 }),
  };
}
