import { z } from "zod";
import { editQuery, type Parameter, parseHttpUrl } from "../../base/http-url.ts";
import type { PlainJson } from "../../record/exact-json.ts";
import type { Api } from "./api.ts";
import { digest, type Trail } from "./cycle-guard.ts";
import type { Pager } from "./pager.ts";
import type { RestSettings } from "./schema.ts";

/** Settings that change neither which records come nor which page they are on. */
const OPERATING_KEYS = new Set([
  "timeout_ms",
  "retry",
  "circuit_breaker",
  "requests_per_second",
  "max_retry_after_ms",
  "max_body_bytes",
  "max_pages",
  "ca_file",
]);

const AS_CONFIGURED = "***";

/** A shorter value in the configured URL is taken for a plain setting, such as a page size, unless its name says more. */
const SHORTEST_SECRET = 8;

const savedPlace = z.object({ settings: z.string(), next: z.string(), pages: z.int().min(0), landmark: z.string() });

/** Tells a checkpoint of these settings from any other. It leaves credentials out, so a new key keeps the place. */
export function settingsDigest(settings: RestSettings, api: Api): string {
  const own = { ...settings, url: api.start.href };
  const text = JSON.stringify(own, (key, value: unknown) => {
    if (OPERATING_KEYS.has(key)) return undefined;
    if (typeof value === "string") return api.secrets.mask(value);
    // The store may give a map's keys back in another order.
    return key === "headers" ? Object.entries(value as object).sort() : value;
  });
  return digest(text);
}

/** Saves and restores where paging stands, with no secret in what is saved. */
export class PageCheckpoints {
  private readonly api: Api;
  private readonly pager: Pager;
  private readonly settings: string;
  private readonly configured: Parameter[];

  constructor(settings: RestSettings, api: Api, pager: Pager) {
    this.api = api;
    this.pager = pager;
    this.settings = settingsDigest(settings, api);
    this.configured = [...(api.queryKey ? [api.queryKey] : []), ...api.start.searchParams];
  }

  /** Undefined for a place that cannot be saved without a secret. */
  save(place: string, trail: Trail): PlainJson | undefined {
    const next = this.pager.places === "links" ? this.packLink(new URL(place)) : place;
    const isSafe = this.pager.places === "numbers" || this.api.secrets.mask(next) === next;
    return isSafe ? { settings: this.settings, next, ...trail } : undefined;
  }

  restore(checkpoint: PlainJson): { place: string; trail: Trail } | undefined {
    const saved = savedPlace.safeParse(checkpoint).data;
    if (saved?.settings !== this.settings) return undefined;
    if (this.pager.places === "numbers" && !/^\d{1,15}$/.test(saved.next)) return undefined;
    const place = this.pager.places === "links" ? this.unpackLink(saved.next) : saved.next;
    return place === undefined ? undefined : { place, trail: { pages: saved.pages, landmark: saved.landmark } };
  }

  /** Servers echo a request's path and query in the next link. What came from the settings is taken from them again. */
  private packLink(url: URL): string {
    const { origin, pathname, search } = editQuery(url, ([name, value]) => {
      const isSecret = this.api.secrets.values.includes(value);
      if (value === this.configuredValue(name))
        return isSecret || value.length >= SHORTEST_SECRET ? AS_CONFIGURED : undefined;
      return isSecret ? null : undefined;
    });
    const { start } = this.api;
    const folder = start.pathname.replace(/[^/]*$/, "");
    if (origin !== start.origin || !pathname.startsWith(folder)) return origin + pathname + search;
    return pathname === start.pathname && search ? search : `./${pathname.slice(folder.length)}${search}`;
  }

  private unpackLink(link: string): string | undefined {
    const url = parseHttpUrl(link, this.api.start);
    return (
      url && editQuery(url, ([name, value]) => (value === AS_CONFIGURED ? this.configuredValue(name) : undefined)).href
    );
  }

  private configuredValue(name: string): string | undefined {
    return this.configured.find(([key]) => key === name)?.[1];
  }
}
