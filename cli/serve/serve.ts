import { setTimeout as sleep } from "node:timers/promises";
import { type Database, openDatabase } from "../../db/open.ts";
import { interruptSignal } from "../interrupt.ts";
import { note } from "../print.ts";

const CHECK_MS = 1000;

export interface Service {
  /** Called every so often, to start again what has died. An error ends the whole command. */
  revive?(): Promise<void>;
  stop(): Promise<void>;
}

/** Starts a service, or does a step of the start that leaves nothing running. */
export type Starter = (database: Database) => Promise<Service | undefined>;

/** Opens the store, starts the services in turn, keeps them running until Ctrl-C, and stops them in reverse. */
export async function serve(starters: Starter[]): Promise<void> {
  const signal = interruptSignal();
  await using stops = new AsyncDisposableStack();
  const database = stops.adopt(await openDatabase(), ({ close }) => close());
  const services: Service[] = [];
  for (const start of starters) {
    const service = signal.aborted ? undefined : await start(database);
    if (service) services.push(stops.adopt(service, () => service.stop()));
  }
  while (await sleep(CHECK_MS, true, { signal }).catch(() => false)) {
    for (const part of [database, ...services]) await part.revive?.();
  }
  // Anywhere but in a terminal, this stream is a log of JSON lines.
  if (process.stderr.isTTY) note("Stopping...");
}
