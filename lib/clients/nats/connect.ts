import { AsyncLocalStorage } from "node:async_hooks";
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { isIP, type Socket } from "node:net";
import type { ConnectionOptions, NatsConnection, TlsOptions } from "nats";
import { abortable } from "../../base/abortable.ts";
import { errorCode, RootlineError } from "../../base/errors.ts";
import { mostTelling } from "../../base/most-telling.ts";
import type { Reach } from "../../base/reach.ts";
import { resolveHost } from "../../base/resolve-host.ts";
import { readKeyFile, readTlsFiles } from "../../base/tls-files.ts";
import { decodeUrlPart } from "../../base/url-part.ts";
import type { NatsSettings } from "../../interface/connection-fields.ts";
import { natsError } from "./errors.ts";

const CONNECT_TIMEOUT_MS = 10_000;

/** One connection. It never reconnects by itself, so that every address is checked and no loss goes unseen. */
export interface NatsLink extends Disposable {
  client: NatsConnection;
  /** The host and port, for messages. */
  server: string;
  /** Aborts, with a sentence, when the server denies a subject. The client drops a denied `publish` without a word. */
  denied: AbortSignal;
}

function parseServer(text: string, index: number): URL {
  const url = URL.parse(text.includes("://") ? text.trim() : `nats://${text.trim()}`);
  if (url?.hostname && ["nats:", "tls:"].includes(url.protocol)) {
    url.port ||= "4222";
    return url;
  }
  const message = `Entry ${index + 1} of servers is not a NATS address. Write one like nats://host:4222 or tls://host:4222.`;
  throw new RootlineError("NATS_SERVER_INVALID", message, { kind: "invalid" });
}

async function login(url: URL, settings: NatsSettings, reach: Reach): Promise<ConnectionOptions> {
  const { username, password, token, credentials_file } = settings;
  if (credentials_file !== undefined) {
    const { credsAuthenticator } = await import("nats");
    const { text } = await readKeyFile(credentials_file, reach);
    return { authenticator: credsAuthenticator(Buffer.from(`${text}\n`)) };
  }
  if (username !== undefined || token !== undefined || !url.username) return { user: username, pass: password, token };
  const name = decodeUrlPart(url.username);
  return url.password ? { user: name, pass: decodeUrlPart(url.password) } : { token: name };
}

function watchPermissions(client: NatsConnection, server: string): AbortSignal {
  const denied = new AbortController();
  void (async () => {
    for await (const { permissionContext: denial } of client.status()) {
      if (!denial) continue;
      const message = `NATS at ${server} denies this user a ${denial.operation} to ${denial.subject}. Permit that subject.`;
      denied.abort(new RootlineError("PERMISSION_DENIED", message));
    }
  })();
  return denied.signal;
}

const dialling = new AsyncLocalStorage<Socket[]>();

/**
 * The client cannot be cancelled while it connects, and leaves its socket open when a server never greets it.
 * So the socket is noted as Node creates it, and closed here.
 */
async function dial(server: string, options: ConnectionOptions, signal: AbortSignal): Promise<NatsLink> {
  const { connect } = await import("nats");
  signal.throwIfAborted();
  const sockets: Socket[] = [];
  function note(message: unknown): void {
    if (dialling.getStore() === sockets) sockets.push((message as { socket: Socket }).socket);
  }
  function destroySockets(): void {
    for (const socket of sockets) socket.destroy();
  }
  subscribe("net.client.socket", note);
  try {
    const client = await abortable(dialling.run(sockets, connect, options), signal);
    return {
      client,
      server,
      denied: watchPermissions(client, server),
      [Symbol.dispose]() {
        // A graceful close would wait for ever on a dead network.
        client.close().catch(() => {});
        destroySockets();
      },
    };
  } catch (error) {
    destroySockets();
    throw error;
  } finally {
    unsubscribe("net.client.socket", note);
  }
}

async function connectTo(url: URL, settings: NatsSettings, reach: Reach, signal: AbortSignal): Promise<NatsLink> {
  const host = url.hostname.replace(/^\[|\]$/g, "");
  const addresses = await abortable(resolveHost(host, Number(url.port), reach), signal);
  const options: ConnectionOptions = {
    ...(await login(url, settings, reach)),
    name: "rootline",
    servers: addresses.map(({ address, family }) => `${family === 6 ? `[${address}]` : address}:${url.port}`),
    noRandomize: true,
    reconnect: false,
    ignoreClusterUpdates: true,
    timeout: CONNECT_TIMEOUT_MS,
  };
  // The client is given addresses, so it must be told which name the certificate has to bear.
  const name = isIP(host) ? { host } : { servername: host };
  const tls = { ...(await readTlsFiles(settings.tls ?? {}, reach)), ...name } as TlsOptions;
  if (settings.tls || url.protocol === "tls:") return dial(url.host, { ...options, tls }, signal);
  return dial(url.host, { ...options, tls: null }, signal).catch((error: unknown) => {
    if (errorCode(error) !== "TLS") throw error;
    return dial(url.host, { ...options, tls }, signal);
  });
}

/** Connects to the first of the servers that answers. Throws a `TransientError` where another attempt may succeed. */
export async function connectNats(settings: NatsSettings, reach: Reach, signal: AbortSignal): Promise<NatsLink> {
  const failures: RootlineError[] = [];
  for (const url of settings.servers.map(parseServer)) {
    try {
      return await connectTo(url, settings, reach, signal);
    } catch (error) {
      signal.throwIfAborted();
      failures.push(natsError(url.host, error));
    }
  }
  throw mostTelling(failures);
}
