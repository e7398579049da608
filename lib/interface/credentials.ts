import { createMask, type Mask } from "../base/mask.ts";
import { decodeUrlPart } from "../base/url-part.ts";
import { parsePointer } from "../record/pointer.ts";
import { type Resolved, referencesIn, stringsOf, unescapeLiteral } from "./references.ts";

/** A password, key or token that is written out in a setting. */
export interface Credential {
  /** To the string that holds it, from the root of the settings. */
  pointer: string;
  /** Its span in that string. A reference to a secret that holds `value` can take its place. */
  start: number;
  end: number;
  /** The credential itself, with the escapes of its place undone. */
  value: string;
}

type Span = Omit<Credential, "pointer">;

const SECRET_NAME =
  /(?:pass(?:word|wd|phrase|code)|secret|token|credentials?|signature|authorization|cookie|(?:api|access|private|secret|subscription|service|auth|app|license|functions)_?key|(?:^|_)(?:pass|pwd|sig|auth|jwt|seed))$/;

/** Names that end like a secret's and are a place in a list. */
const PAGING_NAME = /(?:page|next|continuation|sync|cursor)_?token$/;

function isSecretName(name: string): boolean {
  const folded = name.toLowerCase().replace(/[^a-z\d]+/g, "_");
  return SECRET_NAME.test(folded) && !PAGING_NAME.test(folded);
}

/** The span of the group `value` in each match whose group `name`, if it has one, passes `isWanted`. */
function spans(text: string, pattern: RegExp, decode: (raw: string) => string, isWanted = isSecretName): Span[] {
  return Array.from(text.matchAll(pattern)).flatMap(({ groups, indices }) => {
    const [start, end] = indices?.groups?.value ?? [0, 0];
    if (groups?.name !== undefined && !isWanted(groups.name)) return [];
    return [{ start, end, value: decode(text.slice(start, end)) }];
  });
}

const PASSWORD = /^[^/]*\/\/[^:/?]*:(?<value>[^/?]+)@/dg;

/** A password with a bare `/` or `?`, which breaks its URL and is secret all the same. No port can be meant there. */
const BROKEN_PASSWORD = /^[^/]*\/\/[^:/?@[]*:(?!\d*[,/?])(?<value>.+)@/dg;

/** Only a database takes a user without a password. Elsewhere a lone user is a token. */
const TOKEN_AS_USER = /^\s*(?!postgres|mysql|mariadb)[^/]*\/\/(?<value>[^:/?]+):?@/dgi;

function urlSpans(text: string): Span[] {
  const [login] = [PASSWORD, TOKEN_AS_USER, BROKEN_PASSWORD].flatMap((pattern) => spans(text, pattern, decodeUrlPart));
  const isKey = (name: string): boolean => isSecretName(name) || /^(?:key|appid)$/i.test(name);
  const query = spans(text, /[?&](?<name>[^=&#?]+)=(?<value>[^&#]*)/dg, decodeUrlPart, isKey);
  return login ? [login, ...query.filter(({ start }) => start > login.end)] : query;
}

function keyValueSpans(text: string): Span[] {
  const decode = (raw: string): string => raw.replace(/^'(.*)'$/s, "$1").replace(/\\(.)/gs, "$1");
  return spans(text, /(?<!\w)(?<name>\w+)\s*=\s*(?<value>'(?:[^'\\]|\\.)*'|(?:[^\s\\]|\\.)*)/dgs, decode);
}

function decodeJsonString(raw: string): string {
  try {
    return JSON.parse(`"${raw}"`);
  } catch {
    return raw;
  }
}

function bodySpans(text: string): Span[] {
  return /^\s*[{[]/.test(text)
    ? spans(text, /"(?<name>[\w-]+)"\s*:\s*"(?<value>(?:[^"\\]|\\.)*)"/dg, decodeJsonString)
    : spans(text, /(?:^|&)(?<name>[\w-]+)=(?<value>[^&]*)/dg, (raw) => decodeUrlPart(raw.replaceAll("+", " ")));
}

function spansOf(text: string, pointer: string): Span[] {
  const [key = "", parent] = parsePointer(pointer).reverse();
  if (isSecretName(key) || (key === "value" && parent === "api_key")) {
    const scheme = /authorization$/i.test(key) ? /^[A-Za-z][\w-]* +/.exec(text)?.[0] : undefined;
    const start = scheme?.length ?? 0;
    return [{ start, end: text.length, value: text.slice(start) }];
  }
  if (key === "body") return bodySpans(text);
  if (/^\s*[a-z][a-z\d+.-]*:\/\//i.test(text)) return urlSpans(text);
  return key === "connection" ? keyValueSpans(text) : [];
}

/**
 * Finds the credentials that are written out in a driver's or a sink's settings: a URL's password and secret-looking
 * query values, `password=` in a connection string, such fields of a request body, and settings and headers whose name
 * says so. One that holds a reference is left out. Those of one string come in their order and do not overlap.
 */
export function findCredentials(settings: unknown): Credential[] {
  return stringsOf(settings).flatMap(([pointer, text]) => {
    const references = referencesIn(text);
    // A reference's own colon and slashes must not pass for a URL's. Digits fit any place in one, a port too.
    const blanked = references.reduce(
      (rest, { start, end }) => rest.slice(0, start) + "0".repeat(end - start) + rest.slice(end),
      text,
    );
    return spansOf(blanked, pointer)
      .filter(({ start, end, value }) => value !== "" && !references.some((at) => at.start < end && at.end > start))
      .map((span) => ({ ...span, pointer, value: unescapeLiteral(span.value) }));
  });
}

/** Below this length a variable's value, such as a port or a region, is too common to hide outside a credential. */
const SHORTEST_HIDDEN_VARIABLE = 8;

/**
 * The mask for all that leaves a source or sink with these settings. It shows a resolved value as its reference, and
 * any other credential as `***`. A variable in one of `filePointers` is a folder or a file name, and stays readable.
 */
export function maskFor({ settings, values }: Resolved<unknown>, filePointers: readonly string[] = []): Mask {
  const referenced = values
    .filter(({ kind, name, value, pointer }) => {
      if (kind !== "variable" || isSecretName(name)) return true;
      return value.length >= SHORTEST_HIDDEN_VARIABLE && !filePointers.includes(pointer);
    })
    .map(({ kind, name, value }) => ({ value, shownAs: `\${${kind === "variable" ? "" : `${kind}:`}${name}}` }));
  const credentials = stringsOf(settings).flatMap(([pointer, text]) => spansOf(text, pointer));
  return createMask([...referenced, ...credentials]);
}
