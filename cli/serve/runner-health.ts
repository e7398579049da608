import { hostname } from "node:os";
import { RootlineError } from "../../lib/base/errors.ts";
import { hasBeaten } from "../../lib/store/installation/host-health.ts";
import { print } from "../print.ts";
import { withSession } from "../session.ts";

const MAX_SILENCE_SECONDS = 30;

/** For a container's health check: a runner is alive while its heartbeat reaches the store. */
export async function checkRunnerHealth(): Promise<void> {
  const host = hostname();
  if (!(await withSession(({ store }) => hasBeaten(store.sql, host, MAX_SILENCE_SECONDS)))) {
    throw new RootlineError("NO_RUNNER", `No runner on ${host} is alive. Start one with \`rootline runner\`.`);
  }
  print(`A runner on ${host} is alive.`);
}
