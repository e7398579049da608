import { RootlineError } from "../../../lib/base/errors.ts";
import type { Endpoint } from "./endpoint.ts";

export interface Match {
  endpoint: Endpoint;
  params: Record<string, string>;
}

function decode(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    throw new RootlineError("BAD_PATH", "The path's percent-encoding is not UTF-8. Write % itself as %25.", {
      kind: "invalid",
    });
  }
}

function paramsOf({ path }: Endpoint, segments: string[]): Match["params"] | undefined {
  const parts = path.split("/");
  const fits = (part: string, at: number): boolean =>
    part.startsWith("{") ? segments[at] !== "" : segments[at] === part;
  if (parts.length !== segments.length || !parts.every(fits)) return undefined;
  const named = parts.flatMap((part, at) =>
    part.startsWith("{") ? [[part.slice(1, -1), decode(segments[at] ?? "")]] : [],
  );
  return Object.fromEntries(named);
}

/** The endpoints of a path, one for each method. A fixed word wins over a parameter in its place. */
export function matchPath(endpoints: readonly Endpoint[], path: string): Match[] {
  const segments = path.split("/");
  const matches = endpoints.flatMap((endpoint) => {
    const params = paramsOf(endpoint, segments);
    return params ? { endpoint, params } : [];
  });
  const fewest = Math.min(...matches.map(({ params }) => Object.keys(params).length));
  return matches.filter(({ params }) => Object.keys(params).length === fewest);
}
