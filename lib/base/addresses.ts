import ipaddr from "ipaddr.js";

type Ip = ipaddr.IPv4 | ipaddr.IPv6;

/** IPv6 ranges that carry an IPv4 address, with the byte that it starts at: mapped, translated, NAT64 and 6to4. */
const CARRIERS: [range: string, start: number][] = [
  ["::ffff:0:0/96", 12],
  ["::ffff:0:0:0/96", 12],
  ["64:ff9b::/96", 12],
  ["64:ff9b:1::/48", 12],
  ["2002::/16", 2],
];

/** Link-local ranges, and the clouds' metadata services that lie outside them. */
const LINK_LOCAL = ["169.254.0.0/16", "fe80::/10", "fd00:ec2::/32", "fd20:ce::254", "100.100.100.200", "168.63.129.16"];

function contains(range: string, ip: Ip): boolean {
  const [network, bits] = range.includes("/") ? ipaddr.parseCIDR(range) : [ipaddr.parse(range), undefined];
  return network.kind() === ip.kind() && ip.match(network, bits ?? network.toByteArray().length * 8);
}

/** An address in any spelling. One that carries an IPv4 address becomes that. */
function parseIp(text: string): Ip | undefined {
  const bare = text
    .trim()
    .replace(/^\[|\]$/g, "")
    .replace(/%.*/, "");
  if (!ipaddr.isValid(bare)) return undefined;
  const ip = ipaddr.parse(bare);
  const isCompatible = contains("::/96", ip) && !contains("::/127", ip);
  const start = isCompatible ? 12 : CARRIERS.find(([range]) => contains(range, ip))?.[1];
  return start === undefined ? ip : ipaddr.fromByteArray(ip.toByteArray().slice(start, start + 4));
}

export function isRange(text: string): boolean {
  return ipaddr.isValid(text) || ipaddr.isValidCIDR(text);
}

/** Each range is an address or a CIDR block. */
export function isInRanges(address: string, ranges: readonly string[]): boolean {
  const ip = parseIp(address);
  return ip !== undefined && ranges.some((range) => contains(range, ip));
}

/** For a host's name or address. */
export function isLoopback(host: string): boolean {
  return /^(.+\.)?localhost\.?$/i.test(host) || isInRanges(host, ["127.0.0.0/8", "::1"]);
}

/** The unit that one client holds: an IPv4 address, or an IPv6 /64. */
export function clientNetwork(address: string): string {
  return parseIp(address)?.toByteArray().slice(0, 8).join(".") ?? address;
}

export interface OwnServices {
  /** The addresses of this machine's interfaces. */
  machine: readonly string[];
  services: readonly { name: string; address: string; port: number }[];
}

/** Why a source or sink may not connect to this address, as the end of a sentence, or undefined if it may. */
export function whyAddressIsRefused(address: string, port: number, own: OwnServices): string | undefined {
  const ip = parseIp(address);
  if (!ip) return "it is not an IP address";
  if (isInRanges(address, LINK_LOCAL)) return "it is a link-local address, where clouds keep a machine's credentials";
  const same = (other: string): boolean => parseIp(other)?.toString() === ip.toString();
  const here = ["127.0.0.0/8", "0.0.0.0/8", "::/127", ...own.machine];
  const service = own.services.find(
    (each) =>
      each.port === port && (same(each.address) || (isInRanges(each.address, here) && isInRanges(address, here))),
  );
  return service && `it is Rootline's own ${service.name}`;
}
