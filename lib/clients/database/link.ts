import { once } from "node:events";
import { connect, type LookupFunction, type Socket } from "node:net";
import { describeError, RootlineError } from "../../base/errors.ts";
import { networkError } from "../../base/network-error.ts";
import type { Reach } from "../../base/reach.ts";
import { resolveHost } from "../../base/resolve-host.ts";
import { TransientError } from "../../base/retry.ts";
import { readTlsFiles, type TlsFiles } from "../../base/tls-files.ts";
import type { Endpoint, Server } from "./server.ts";

/** How long a read that is stopping waits for the server to take its last words. */
const FAREWELL_MS = 1500;

interface LinkContext {
  reach: Reach;
  signal: AbortSignal;
}

/** The sockets of one read or delivery. Owning them lets it hold its own deadline, and always let go. */
export class Link {
  readonly server: Server;
  private readonly timeoutMs: number;
  private readonly context: LinkContext;
  private readonly sockets: Socket[] = [];
  private isClosed = false;

  constructor(server: Server, timeoutMs: number, context: LinkContext) {
    this.server = server;
    this.timeoutMs = timeoutMs;
    this.context = context;
  }

  /** Connects to an endpoint that `reach` allows, by the very addresses that it was asked about. */
  async dial({ host, port }: Endpoint): Promise<Socket> {
    const { reach } = this.context;
    const path = host.startsWith("/") ? await reach.file(host) : undefined;
    const addresses = path ? [] : await resolveHost(host, port, reach);
    const lookup: LookupFunction = (_host, _options, done) => done(null, addresses);
    if (this.isClosed) throw new Error("The read has ended.");
    const socket = path ? connect({ path }) : connect({ host, port, lookup, autoSelectFamily: true });
    this.sockets.push(socket.setNoDelay().setKeepAlive(true, 30_000));
    socket.on("error", () => {});
    await once(socket, "connect");
    return socket;
  }

  tlsFiles(): Promise<TlsFiles> {
    return readTlsFiles(this.server.tls, this.context.reach);
  }

  /** Waits for `work`, unless the read is cancelled or no byte arrives for too long. Only time spent here counts. */
  async wait<Result>(work: PromiseLike<Result>, timeoutMs: number = this.timeoutMs): Promise<Result> {
    const { signal } = this.context;
    const { promise, resolve, reject } = Promise.withResolvers<Result>();
    const abort = (): void => reject(signal.reason);
    // Silence is counted in ticks, so that a stall of this process is not blamed on the server.
    const tickMs = Math.min(timeoutMs / 4, 1000);
    let heard = this.bytesRead();
    let silentMs = 0;
    const watch = setInterval(() => {
      silentMs = heard === this.bytesRead() ? silentMs + tickMs : 0;
      heard = this.bytesRead();
      if (silentMs >= timeoutMs) reject(this.silence(timeoutMs));
    }, tickMs);
    signal.addEventListener("abort", abort);
    if (signal.aborted) abort();
    work.then(resolve, reject);
    return promise.finally(() => {
      clearInterval(watch);
      signal.removeEventListener("abort", abort);
    });
  }

  /** Gives `farewell`, such as a request to end the query, a moment, and then drops every socket. */
  async close(farewell: () => Promise<unknown>): Promise<void> {
    const { promise, resolve } = Promise.withResolvers<unknown>();
    const timer = setTimeout(resolve, FAREWELL_MS);
    farewell().then(resolve, resolve);
    await promise;
    clearTimeout(timer);
    this.isClosed = true;
    for (const socket of this.sockets) socket.destroy();
  }

  /** The sentence for a failure below the database's own protocol. */
  explain(error: unknown): RootlineError {
    const { label } = this.server;
    return (
      networkError(label, error, { ca: "ca_file", timeout: "timeout_ms" }) ??
      new RootlineError("DB_FAILED", `Cannot talk to ${label}: ${describeError(error)}. Check the host and port.`)
    );
  }

  private bytesRead(): number {
    return this.sockets.reduce((total, socket) => total + socket.bytesRead, 0);
  }

  private silence(timeoutMs: number): TransientError {
    const setting = timeoutMs === this.timeoutMs ? "timeout_ms" : "connect_timeout in the connection";
    const message = `${this.server.label} sent nothing for ${timeoutMs / 1000} s. Check the server and any firewall, or raise ${setting}.`;
    return new TransientError("TIMED_OUT", message);
  }
}
