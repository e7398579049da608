import { RootlineError } from "../../base/errors.ts";
import { type Parameter, parseHttpUrl, withParameters } from "../../base/http-url.ts";
import { textAt } from "./json-text.ts";
import { nextLink } from "./link-header.ts";
import { DEFAULT_MAX_PAGES, type Pagination } from "./pagination-schema.ts";

/** Which page to ask for: a number, a cursor or a link. Null is the URL as configured. */
export type Place = string | null;

/** What paging may learn from a page that was read. */
export interface Page {
  url: URL;
  headers: Record<string, string | undefined>;
  count: number;
  json: string | undefined;
}

export interface Pager {
  first: Place;
  maxPages: number;
  /** Numbers are counted here and not given by the server, so only an empty page shows their end. */
  places: "numbers" | "cursors" | "links";
  /** Where a response's body names the next page. */
  nextPath?: string;
  urlOf(place: Place): URL;
  /** The place after this page, if the page has one. */
  next(place: Place, page: Page): string | undefined;
}

/** A string's content, or a number or boolean as it was spelled. Undefined for all else, and for "". */
export function scalarAt(json: string | undefined, path: string): string | undefined {
  const text = json === undefined ? undefined : textAt(json, path);
  if (text === undefined || /^[[{n]/.test(text)) return undefined;
  return (text.startsWith('"') ? JSON.parse(text) : text) || undefined;
}

function linkPager(start: URL, maxPages: number, nextPath?: string): Pager {
  return {
    first: start.href,
    maxPages,
    places: "links",
    nextPath,
    urlOf: (place) => new URL(place ?? start),
    next(_place, page) {
      const link = nextPath ? scalarAt(page.json, nextPath) : nextLink(page.headers.link);
      if (link === undefined || link === "false") return undefined;
      const url = parseHttpUrl(link, page.url);
      if (url) return url.href;
      const message = `${page.url.host} gave a next link that is not an HTTP URL. Check the pagination settings.`;
      throw new RootlineError("NEXT_LINK_INVALID", message);
    },
  };
}

export function pagerFor(pagination: Pagination, start: URL): Pager {
  const { kind, page, offset, cursor, next_url, link_header } = pagination;
  function urlsBy(name: string, ...fixed: Parameter[]): Pager["urlOf"] {
    return (place) => (place === null ? start : withParameters(start, [[name, place], ...fixed]));
  }
  if (kind === "page" && page) {
    return {
      first: String(page.initial_page),
      maxPages: page.max_pages,
      places: "numbers",
      urlOf: urlsBy(page.page_param, [page.page_size_param, String(page.page_size)]),
      next: (place) => String(Number(place) + 1),
    };
  }
  if (kind === "offset" && offset) {
    return {
      first: String(offset.initial_offset),
      maxPages: offset.max_pages,
      places: "numbers",
      urlOf: urlsBy(offset.offset_param, [offset.limit_param, String(offset.limit)]),
      // By what came and not by what was asked for, since a server may cap the limit.
      next: (place, { count }) => String(Number(place) + (count || offset.limit)),
    };
  }
  if (kind === "cursor" && cursor) {
    return {
      first: cursor.initial_cursor ?? null,
      maxPages: cursor.max_pages,
      places: "cursors",
      nextPath: cursor.cursor_path,
      urlOf: urlsBy(cursor.cursor_param),
      next: (_place, { json }) => scalarAt(json, cursor.cursor_path),
    };
  }
  if (kind === "next_url" && next_url) return linkPager(start, next_url.max_pages, next_url.url_path);
  return linkPager(start, link_header?.max_pages ?? DEFAULT_MAX_PAGES);
}
