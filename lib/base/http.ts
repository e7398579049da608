import { isIP } from "node:net";
import type { Dispatcher } from "undici";
import { abortable } from "./abortable.ts";
import { errorCode, RootlineError } from "./errors.ts";
import { ACCEPT_ENCODING, decodeBody } from "./http-body.ts";
import { type ConnectOptions, createDispatcher, readAuthorities } from "./http-connect.ts";
import { proxyFor } from "./http-proxy.ts";
import { firstHop, type Hop, type HttpRequest, redirectedHop } from "./http-redirect.ts";
import { hostOf, portOf } from "./http-url.ts";
import { type NetworkSettings, networkError } from "./network-error.ts";
import type { Reach } from "./reach.ts";
import { resolveHost } from "./resolve-host.ts";
import { TransientError } from "./retry.ts";

const DEFAULT_HEADERS = { accept: "*/*", "accept-encoding": ACCEPT_ENCODING, "user-agent": "rootline" };

export interface HttpOptions extends Omit<ConnectOptions, "ca"> {
  caFile?: string;
  settings?: NetworkSettings;
}

export interface HttpResponse {
  status: number;
  /** Names are in lower case. A repeated header's values are joined by commas. */
  headers: Record<string, string | undefined>;
  /** Where the answer came from, after any redirects. It may hold a secret. */
  url: URL;
  /** Decompressed. It throws a `TransientError` when it was cut off. */
  body: AsyncIterable<Buffer>;
  /** Frees the connection when the body is not wanted. */
  discard(): void;
}

/** The proxy makes the connection, so the most that can be checked is what the name means here. */
async function checkBehindProxy(url: URL, reach: Reach): Promise<void> {
  if (!reach.unconfined || isIP(hostOf(url))) await resolveHost(url.hostname, portOf(url), reach);
}

function proxyRefusal(proxy: URL, url: URL, error: unknown): RootlineError | undefined {
  const status = /^Proxy .*?\((\d{3})\)/.exec(error instanceof Error ? error.message : "")?.[1];
  if (!status) return undefined;
  const advice =
    status === "407"
      ? "Check the user and password in the proxy's URL, in HTTPS_PROXY or HTTP_PROXY"
      : "Check the host and the proxy's rules, or list the host in NO_PROXY";
  const Failure = status.startsWith("5") ? TransientError : RootlineError;
  return new Failure("PROXY_REFUSED", `The proxy ${proxy.host} answered ${status} for ${url.host}. ${advice}.`);
}

/**
 * HTTP with the environment's proxy, a private CA, `reach`, safe redirects and strict decompression. It retries nothing
 * and gives every status back. Its errors are sentences that name a host and never a whole URL. Close it after use.
 */
export class HttpClient {
  private readonly options: HttpOptions;
  private readonly closing = new AbortController();
  private readonly signal: AbortSignal;
  private readonly dispatchers = new Map<string | undefined, Dispatcher>();
  private authorities: string[] | undefined;

  constructor(options: HttpOptions) {
    this.options = options;
    this.signal = AbortSignal.any([options.signal, this.closing.signal]);
  }

  async send(request: HttpRequest): Promise<HttpResponse> {
    const { caFile, reach } = this.options;
    if (caFile) this.authorities ??= await readAuthorities(caFile, reach);
    for (let hop = firstHop(request); ; ) {
      const response = await this.exchange(hop);
      const { location } = response.headers;
      const isRedirect = location !== undefined && [301, 302, 303, 307, 308].includes(response.status);
      if (!isRedirect || request.redirects === "return") return response;
      response.discard();
      hop = redirectedHop(request, hop, response.status, location);
    }
  }

  async close(): Promise<void> {
    const destroyed = Array.from(this.dispatchers.values(), (dispatcher) => dispatcher.destroy());
    this.closing.abort();
    await Promise.all(destroyed);
  }

  private async exchange({ url, method, headers, body }: Hop): Promise<HttpResponse> {
    this.signal.throwIfAborted();
    const proxy = proxyFor(url);
    const explain = (error: unknown): unknown => this.explain(error, url, proxy);
    const start = async (): Promise<Dispatcher.ResponseData> => {
      if (proxy) await checkBehindProxy(url, this.options.reach);
      const target = { origin: url.origin, path: url.pathname + url.search };
      return this.dispatcher(proxy).request({ ...target, method, headers: { ...DEFAULT_HEADERS, ...headers }, body });
    };
    // undici notices an abort only once it is connected, and a DNS look-up never does.
    const answer = await abortable(start(), this.signal).catch((error: unknown) => Promise.reject(explain(error)));
    // An error that comes before the body is read is thrown when it is.
    answer.body.on("error", () => {});
    const entries = Object.entries(answer.headers).map(([name, value]) => [name, [value].flat().join(", ")]);
    const received: HttpResponse["headers"] = Object.fromEntries(entries);
    const discard = (): void => void answer.body.destroy();
    async function* chunks(): AsyncGenerator<Buffer> {
      try {
        yield* decodeBody(answer.body, received["content-encoding"] ?? "", url.host);
      } catch (error) {
        throw explain(error);
      } finally {
        discard();
      }
    }
    return { status: answer.statusCode, headers: received, url, body: chunks(), discard };
  }

  private dispatcher(proxy: URL | undefined): Dispatcher {
    const dispatcher =
      this.dispatchers.get(proxy?.href) ??
      createDispatcher({ ...this.options, signal: this.signal, ca: this.authorities }, proxy);
    this.dispatchers.set(proxy?.href, dispatcher);
    return dispatcher;
  }

  private explain(error: unknown, url: URL, proxy: URL | undefined): unknown {
    if (this.signal.aborted) return this.signal.reason;
    const target = proxy ? `${url.host} through the proxy ${proxy.host}` : url.host;
    const known = (proxy && proxyRefusal(proxy, url, error)) ?? networkError(target, error, this.options.settings);
    if (known) return known;
    const reason = error instanceof Error ? error.message : String(error);
    if (errorCode(error) === "UND_ERR_INVALID_ARG" || errorCode(error) === "UND_ERR_NOT_SUPPORTED") {
      const message = `The request to ${url.host} cannot be sent: ${reason}. Check the method and headers, and that no value holds a line break.`;
      return new RootlineError("REQUEST_INVALID", message, { cause: error });
    }
    const message = `${target} did not answer in valid HTTP (${reason}). Check the port, and whether the URL should start with https.`;
    return new TransientError("RESPONSE_INVALID", message, { cause: error });
  }
}
