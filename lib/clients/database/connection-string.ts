import { RootlineError } from "../../base/errors.ts";
import { decodeUrlPart } from "../../base/url-part.ts";

/** A connection string's settings under libpq's names. `host` and `port` may be lists, joined by commas. */
export type Parameters = Map<string, string>;

const URL_PARTS = /^([a-z][a-z\d+]*):\/\/(?:([^/?]*)@)?([^/?]*)(?:\/([^?]*))?(?:\?(.*))?$/is;
const HOST_AND_PORT = /^(?:\[([^\]]*)\]|([^:[\]]*))(?::(\d*))?$/;
const KEY_AND_VALUE = /\s*(\w+)\s*=\s*(?:'((?:[^'\\]|\\.)*)'|(?!')((?:[^\s\\]|\\.)*))/sy;
const ESCAPE_ADVICE = "If the password holds / or ?, write them as %2F and %3F, or put it in a reference";

/** Never quotes the string, since a broken one may have its password anywhere. */
export function invalidConnection(problem: string): RootlineError {
  const message = `The setting connection cannot be used: ${problem}${/[.?]$/.test(problem) ? "" : "."}`;
  return new RootlineError("DB_CONNECTION_INVALID", message, { kind: "invalid" });
}

function splitOnce(text: string, separator: string): [string, string] {
  const at = text.indexOf(separator);
  return at === -1 ? [text, ""] : [text.slice(0, at), text.slice(at + 1)];
}

function withoutEmpty(entries: [string, string][]): Parameters {
  return new Map(entries.filter(([, value]) => value !== ""));
}

/** Undefined for text that is no URL. `new URL` would refuse a list of hosts and cut a password at `#`. */
export function parseUrl(text: string, schemes: readonly string[]): Parameters | undefined {
  const [, scheme, userinfo = "", authority = "", database = "", query = ""] = URL_PARTS.exec(text.trim()) ?? [];
  if (scheme === undefined) return undefined;
  if (!schemes.includes(scheme.toLowerCase())) {
    throw invalidConnection(`it does not start with ${schemes[0]}://. Check it, and the database's kind`);
  }
  const hosts = authority.split(",").map((host) => HOST_AND_PORT.exec(host));
  const queryPairs = query.split("&").map((pair) => splitOnce(pair, "="));
  if (hosts.includes(null) || database.includes("@") || queryPairs.some(([key]) => key.includes("@"))) {
    throw invalidConnection(`its host and port cannot be read. ${ESCAPE_ADVICE}`);
  }
  const [user, password] = splitOnce(userinfo, ":");
  const entries: [string, string][] = [
    ["user", user],
    ["password", password],
    ["host", hosts.map((host) => host?.[1] ?? host?.[2]).join(",")],
    ["port", hosts.map((host) => host?.[3] ?? "").join(",")],
    ["dbname", database],
    ...queryPairs,
  ];
  return withoutEmpty(entries.map(([key, value]) => [decodeUrlPart(key), decodeUrlPart(value)]));
}

/** libpq's other form: `host=db user=etl password='a b'`, where a backslash protects the next character. */
export function parseKeyValues(text: string): Parameters {
  const entries: [string, string][] = [];
  const end = text.trimEnd().length;
  for (let at = 0; at < end; at = KEY_AND_VALUE.lastIndex) {
    KEY_AND_VALUE.lastIndex = at;
    const [, key, quoted, bare = ""] = KEY_AND_VALUE.exec(text) ?? [];
    if (key === undefined) {
      throw invalidConnection(
        `it is no URL, and no key=value pair starts at character ${at + 1}. Put a value with spaces in single quotes`,
      );
    }
    entries.push([key, (quoted ?? bare).replace(/\\(.)/gs, "$1")]);
  }
  return withoutEmpty(entries);
}
