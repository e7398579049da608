import type { LookupAddress } from "node:dns";
import { lookup } from "node:dns/promises";
import type { Reach } from "./reach.ts";

/** The addresses of a host, each checked against `reach`. Connect to these, since a second look-up could differ. */
export async function resolveHost(host: string, port: number, reach: Reach): Promise<LookupAddress[]> {
  const addresses = await lookup(host.replace(/^\[|\]$/g, ""), { all: true });
  for (const { address } of addresses) reach.address(address, port);
  return addresses;
}
