import { RootlineError } from "./errors.ts";
import { authorizationOf, editQuery, isSameSite, type Parameter, parseHttpUrl, withParameters } from "./http-url.ts";

const MAX_REDIRECTS = 10;

/** Any other header may hold a credential, so it never leaves its origin. */
const HARMLESS_HEADERS = /^(?:accept(?:-encoding|-language)?|user-agent|if-none-match|if-modified-since)$/;

export interface HttpRequest {
  url: URL;
  method: string;
  headers: Record<string, string>;
  body?: string;
  /** The URL that the headers, the body and the secrets are meant for, when `url` came from a server. */
  home?: URL;
  /** A key that is added to the query of each request to the home origin. */
  queryKey?: Parameter;
  /** A parameter with one of these values is taken out of a URL on any other origin. */
  secrets?: readonly string[];
  /** A sender of data takes `return`, since following a redirect may turn its POST into a GET that succeeds. */
  redirects?: "follow" | "return";
}

/** One request on the wire, with only the credentials that its origin may see. */
export interface Hop {
  url: URL;
  method: string;
  headers: Record<string, string>;
  body: string | undefined;
  redirects: number;
}

function hopTo(request: HttpRequest, hop: Omit<Hop, "headers">): Hop {
  const { home = request.url, queryKey, secrets = [] } = request;
  const authorization = authorizationOf(home);
  const headers = Object.entries({ ...(authorization && { authorization }), ...request.headers })
    .map(([name, value]) => [name.toLowerCase(), value] as const)
    .filter(([name]) => name !== "content-length" && (hop.method === request.method || name !== "content-type"));
  if (isSameSite(home, hop.url)) {
    const isKeyMissing = queryKey && !hop.url.searchParams.has(...queryKey);
    const url = isKeyMissing ? withParameters(hop.url, [queryKey]) : hop.url;
    return { ...hop, url, headers: Object.fromEntries(headers) };
  }
  if (hop.body !== undefined) {
    const message = `${home.host} passed the request on to ${hop.url.origin}, but a request's body is not sent to another origin. If that origin is right, put it in the URL.`;
    throw new RootlineError("REDIRECT_REFUSED", message);
  }
  const url = editQuery(hop.url, ([, value]) =>
    value === queryKey?.[1] || secrets.includes(value) ? null : undefined,
  );
  return { ...hop, url, headers: Object.fromEntries(headers.filter(([name]) => HARMLESS_HEADERS.test(name))) };
}

export function firstHop(request: HttpRequest): Hop {
  return hopTo(request, { url: request.url, method: request.method, body: request.body, redirects: 0 });
}

export function redirectedHop(request: HttpRequest, last: Hop, status: number, location: string): Hop {
  const url = parseHttpUrl(location, last.url);
  if (!url) {
    const message = `${last.url.host} redirected to something that is not an HTTP URL. Check the URL in a browser.`;
    throw new RootlineError("REDIRECT_REFUSED", message);
  }
  if (last.redirects === MAX_REDIRECTS) {
    const message = `${last.url.host} redirected more than ${MAX_REDIRECTS} times. It may want a sign-in; check the URL and the credentials.`;
    throw new RootlineError("REDIRECT_LOOP", message);
  }
  const becomesGet = status === 303 ? last.method !== "HEAD" : status < 303 && last.method === "POST";
  const { method, body } = becomesGet ? { method: "GET", body: undefined } : last;
  return hopTo(request, { url, method, body, redirects: last.redirects + 1 });
}
