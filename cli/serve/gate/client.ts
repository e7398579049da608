import type { IncomingMessage } from "node:http";
import { isInRanges, isRange } from "../../../lib/base/addresses.ts";
import { RootlineError } from "../../../lib/base/errors.ts";

/** The proxies whose `X-Forwarded-For` is believed. */
export function trustedProxies(): string[] {
  const ranges = process.env.ROOTLINE_TRUSTED_PROXIES?.split(/[\s,]+/).filter(Boolean) ?? [];
  const wrong = ranges.find((range) => !isRange(range));
  if (wrong === undefined) return ranges;
  const message = `ROOTLINE_TRUSTED_PROXIES holds "${wrong}". List addresses or ranges, like 10.0.0.5,172.16.0.0/12.`;
  throw new RootlineError("SETTING_INVALID", message);
}

/** The nearest hop that is no trusted proxy. Whatever stands before it, that hop could have made up. */
export function clientAddress({ headers, socket }: IncomingMessage, proxies: readonly string[]): string {
  const forwarded = headers["x-forwarded-for"]?.toString().split(",") ?? [];
  const hops = [...forwarded, socket.remoteAddress ?? ""].map((hop) =>
    hop.trim().replace(/^([\d.]+|\[.+\]):\d+$/, "$1"),
  );
  return (hops.findLast((hop) => !isInRanges(hop, proxies)) ?? hops[0] ?? "").slice(0, 64);
}
