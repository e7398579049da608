import { unescape as percentDecode } from "node:querystring";

export type Parameter = readonly [name: string, value: string];

export function parseHttpUrl(text: string, base?: URL): URL | undefined {
  const url = URL.parse(text, base);
  return url && /^https?:$/.test(url.protocol) ? url : undefined;
}

/** The host name, or the address without its brackets. */
export function hostOf(url: URL): string {
  return url.hostname.replace(/^\[|\]$/g, "");
}

export function portOf(url: URL): number {
  return Number(url.port) || (url.protocol === "https:" ? 443 : 80);
}

/** Whether credentials meant for `home` may go to `url`: the same origin, or the same host moved from HTTP to HTTPS. */
export function isSameSite(home: URL, url: URL): boolean {
  return url.origin === home.origin || (url.protocol === "https:" && url.host === home.host);
}

export function basicAuthorization(username: string, password: string): string {
  return `Basic ${Buffer.from(`${username}:${password}`).toString("base64")}`;
}

/** The Authorization header that stands for the user and password in a URL. */
export function authorizationOf({ username, password }: URL): string | undefined {
  return username || password ? basicAuthorization(percentDecode(username), percentDecode(password)) : undefined;
}

function encodeParameter(parameter: Parameter): string {
  return parameter.map((part) => encodeURIComponent(part.toWellFormed())).join("=");
}

/**
 * A copy of the URL in which `change` has kept (undefined), dropped (null) or given a new value to each parameter.
 * `URLSearchParams` would respell those that are kept, which breaks a signed URL.
 */
export function editQuery(url: URL, change: (parameter: Parameter) => string | null | undefined): URL {
  const pairs = url.search.slice(1).split("&");
  const edited = new URL(url);
  edited.search = pairs
    .flatMap((pair) => {
      const [parameter] = new URLSearchParams(pair);
      const value = parameter ? change(parameter) : null;
      if (!parameter || value === null) return [];
      return value === undefined ? pair : encodeParameter([parameter[0], value]);
    })
    .join("&");
  return edited;
}

/** A copy of the URL with the parameters at the end of its query, in place of any that have the same name. */
export function withParameters(url: URL, parameters: readonly Parameter[]): URL {
  if (parameters.length === 0) return url;
  const edited = editQuery(url, ([name]) => (parameters.some(([added]) => added === name) ? null : undefined));
  edited.search = [edited.search.slice(1), ...parameters.map(encodeParameter)].filter(Boolean).join("&");
  return edited;
}
