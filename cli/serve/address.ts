import { isIPv6 } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { describeError, errorCode, RootlineError } from "../../lib/base/errors.ts";
import { listenError } from "../../lib/base/ports.ts";
import type { Address } from "../../lib/base/settings.ts";

/** How long a Rootline that was just killed may take to let go of the port. */
const RELEASE_MS = 1000;

export function addressUrl({ host, port }: Address): string {
  if (["127.0.0.1", "0.0.0.0", "::"].includes(host)) return `http://localhost:${port}`;
  return `http://${isIPv6(host) ? `[${host}]` : host}:${port}`;
}

function explain(error: unknown, { host, port }: Address): string {
  switch (errorCode(error)) {
    case "EADDRINUSE":
      return `Port ${port} is already in use. Stop the program that holds it (perhaps another Rootline), or set PORT to another number.`;
    case "EACCES":
      return `This user may not listen on port ${port}. Set PORT to 1024 or more.`;
    default:
      return `Cannot listen on ${host} (${describeError(error)}). Set ROOTLINE_HOST to an address of this machine.`;
  }
}

export async function checkAddressIsFree(address: Address): Promise<void> {
  if (!(await listenError(address.host, address.port))) return;
  await sleep(RELEASE_MS);
  const cause = await listenError(address.host, address.port);
  if (cause) throw new RootlineError("ADDRESS_UNAVAILABLE", explain(cause, address), { cause });
}
