import { X509Certificate } from "node:crypto";
import type { LookupFunction } from "node:net";
import { getCACertificates } from "node:tls";
import { Agent, buildConnector, type Dispatcher, ProxyAgent } from "undici";
import { RootlineError } from "./errors.ts";
import type { Reach } from "./reach.ts";
import { resolveHost } from "./resolve-host.ts";
import { MAX_TIMER_MS } from "./retry.ts";
import { readKeyFile } from "./tls-files.ts";

export interface ConnectOptions {
  reach: Reach;
  /** Ends every connection, also one that is still being made. */
  signal: AbortSignal;
  /** For connecting, and for each silence after it. */
  timeoutMs: number;
  ca?: string[];
}

/** The authorities in a PEM or DER file, and the usual ones, since a token or a redirect may be on a public host. */
export async function readAuthorities(path: string, reach: Reach): Promise<string[]> {
  const { bytes, text } = await readKeyFile(path, reach);
  const blocks = text.match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g) ?? [bytes];
  try {
    return [...getCACertificates(), ...blocks.map((block) => new X509Certificate(block).toString())];
  } catch (cause) {
    const message = `${path} holds no readable certificate. Export the authority's certificate as PEM, and name that file.`;
    throw new RootlineError("CA_FILE_INVALID", message, { cause });
  }
}

/** A dispatcher that goes through `proxy`, or else connects only to the very addresses that `reach` allowed. */
export function createDispatcher({ reach, signal, timeoutMs, ca }: ConnectOptions, proxy?: URL): Dispatcher {
  const timeout = Math.min(timeoutMs, MAX_TIMER_MS);
  const limits = { headersTimeout: timeout, bodyTimeout: timeout, connectTimeout: timeout, allowH2: false };
  const socket = { ca, signal, timeout, allowH2: false };
  if (proxy) return new ProxyAgent({ ...limits, uri: proxy.href, proxyTls: socket, requestTls: socket });

  const connect: buildConnector.connector = (target, callback) => {
    const port = Number(target.port) || (target.protocol === "https:" ? 443 : 80);
    resolveHost(target.hostname, port, reach)
      .then((addresses) => {
        signal.throwIfAborted();
        const lookup: LookupFunction = (_host, _options, found) => process.nextTick(found, null, addresses);
        buildConnector({ ...socket, lookup, autoSelectFamily: true })(target, callback);
      })
      .catch((error: Error) => callback(error, null));
  };
  return new Agent({ ...limits, connect });
}
