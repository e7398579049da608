const LINK = /<([^<>]*)>((?:"(?:[^"\\]|\\.)*"|[^"<])*)/g;
const PARAMETER = /;\s*([^\s=;,]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s;,]*))/g;

/** The target of the `rel="next"` link in a Link header (RFC 8288). */
export function nextLink(header = ""): string | undefined {
  for (const [, target, parameters = ""] of header.matchAll(LINK)) {
    const [, , quoted, bare = ""] =
      parameters.matchAll(PARAMETER).find(([, name]) => name?.toLowerCase() === "rel") ?? [];
    if (/(?:^|\s)next(?:\s|$)/i.test(quoted ?? bare)) return target;
  }
  return undefined;
}
