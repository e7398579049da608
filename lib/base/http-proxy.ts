import { BlockList, isIP } from "node:net";
import { RootlineError } from "./errors.ts";
import { hostOf, portOf } from "./http-url.ts";

function isInRange(host: string, range: string): boolean {
  const [network = "", bits = ""] = range.split("/");
  const version = isIP(network);
  if (version === 0 || version !== isIP(host) || !/^\d+$/.test(bits)) return false;
  if (Number(bits) > (version === 4 ? 32 : 128)) return false;
  const family = version === 4 ? "ipv4" : "ipv6";
  const list = new BlockList();
  list.addSubnet(network, Number(bits), family);
  return list.check(host, family);
}

/** An entry of NO_PROXY is `*`, an address range, or a host with its subdomains, on one port or all. */
function isExempt(url: URL, entry: string): boolean {
  const host = hostOf(url);
  if (entry === "*" || entry === host) return true;
  if (entry.includes("/")) return isInRange(host, entry);
  const [, name, port] = /^\*?\.?(\[.+\]|[^:]+)(?::(\d+))?$/.exec(entry) ?? [];
  if (name === undefined || (port !== undefined && Number(port) !== portOf(url))) return false;
  return url.hostname === name || host.endsWith(`.${name}`);
}

function setting(name: string): string {
  return (process.env[name.toLowerCase()] || process.env[name] || "").trim();
}

/** The proxy that the environment names for a URL. undici can choose one too, but does not tell which it chose. */
export function proxyFor(url: URL): URL | undefined {
  const name = (url.protocol === "https:" ? ["HTTPS_PROXY", "HTTP_PROXY"] : ["HTTP_PROXY"]).find(setting);
  const exemptions = setting("NO_PROXY").toLowerCase();
  if (!name || exemptions.split(/[\s,]+/).some((entry) => isExempt(url, entry))) return undefined;
  const proxy = URL.parse(setting(name).includes("://") ? setting(name) : `http://${setting(name)}`);
  if (proxy && /^https?:$/.test(proxy.protocol)) return proxy;
  throw new RootlineError("PROXY_INVALID", `${name} is not an HTTP proxy's URL. Write it like http://proxy:3128.`);
}
