import type { ExactJson } from "../../record/exact-json.ts";
import { exactAt, isPointer, isWithin, parsePointer } from "../../record/pointer.ts";
import { walkFields } from "../../record/profile.ts";
import { nextLink } from "../../sources/rest/link-header.ts";
import { scalarText } from "./field-profile.ts";

/** An API's first response. */
export interface FirstPage {
  query: URLSearchParams;
  headers: Record<string, string | undefined>;
  /** The body, where it is JSON. */
  body: ExactJson | undefined;
  itemsPointer: string;
  records: ExactJson[];
}

export interface PagingGuess {
  kind: "link_header" | "next_url" | "cursor" | "page" | "offset";
  /** The block of that name, without `max_pages`. */
  settings: Record<string, string | number>;
  description: string;
  /** What to change in `settings` to get the second page, for a guess that has to be tried. */
  second?: Record<string, string | number>;
  /** The URL or the response names this paging, so an empty second page is proof enough. */
  isHinted?: boolean;
}

/** A query parameter, or a field beside the records. */
interface Hint {
  key: string;
  /** The key in lower case, with letters only. */
  name: string;
  path: string;
  text: string | undefined;
}

const PAGE = /^(?:page|pageno|pagenum|pagenumber|pageindex|currentpage)$/;
const OFFSET = /^(?:offset|skip|start|startat|startindex)$/;
const SIZE = /^(?:perpage|pagesize|limit|size|maxresults|top|rows|numofrows)$/;
const TOTAL = /^(?:total|totalcount|totalitems|totalresults|totalrecords|totalelements|count|odatacount)$/;
const HAS_MORE = /^(?:hasmore|hasnext|hasnextpage|hasmorepages|hasmoreresults|more)$/;
const NEXT = /^(?:odata)?next(?:page|records)?(?:url|uri|link|href)?$/;
const LINK_NAME = /(?:url|uri|link|href)$/;
const LINK = /^(?:https?:\/\/|\/[\w-]+(?:[/?]|$)|[\w./-]*\?)/;
const CURSOR = /^next|cursor$|^(?:after|continuation(?:token)?|pagetoken|marker|offset|scrollid)$/;
const BACKWARD = /prev|before|start|first/;

function hint(key: string, path: string, text: string | undefined): Hint {
  return { key, name: key.toLowerCase().replace(/[^a-z]/g, ""), path, text };
}

/** Reads the signs of paging in a first page. */
export class PagingHints {
  private readonly page: FirstPage;
  private readonly query: Hint[];
  private readonly fields: Hint[] = [];

  constructor(page: FirstPage) {
    this.page = page;
    this.query = Array.from(page.query, ([key, value]) => hint(key, "", value));
    walkFields(page.body ?? null, (path, value, isListed) => {
      if (isListed || !isPointer(path) || isWithin(path, page.itemsPointer) || value instanceof Map) return;
      const [key = "", parent = ""] = parsePointer(path).reverse();
      this.fields.push(hint(/^(?:href|url|link)$/.test(key) ? parent + key : key, path, scalarText(value)));
    });
  }

  get hasMorePath(): string | undefined {
    return this.hasMore?.path;
  }

  /** Whether the response says that records follow, or that none do. Undefined when it says nothing. */
  get saysMore(): boolean | undefined {
    if (this.hasMore) return this.hasMore.text === "true";
    const total = this.fields.find(({ name }) => TOTAL.test(name))?.text ?? this.page.headers["x-total-count"];
    const hasNext = this.fields.some(
      ({ name, text }) => name.startsWith("next") && text !== undefined && text !== "false",
    );
    return hasNext || Number(total) > this.page.records.length || undefined;
  }

  /** A field that would name a next page, and is empty. */
  get emptyNextPath(): string | undefined {
    return this.fields.find(({ name, text }) => name.startsWith("next") && text === undefined)?.path;
  }

  /** From the surest to the blindest. */
  guesses(): PagingGuess[] {
    const counted = [...this.pageGuesses(), ...this.offsetGuesses()];
    const blind = this.saysMore === false ? [] : counted.filter(({ isHinted }) => !isHinted);
    return [
      ...this.linkGuesses(),
      ...this.cursorGuesses(),
      ...counted.filter(({ isHinted }) => isHinted),
      ...blind,
      ...this.lastIdGuesses(),
    ];
  }

  private get hasMore(): Hint | undefined {
    return this.fields.find(({ name, text }) => HAS_MORE.test(name) && (text === "true" || text === "false"));
  }

  private linkGuesses(): PagingGuess[] {
    if (nextLink(this.page.headers.link) !== undefined) {
      return [{ kind: "link_header", settings: {}, description: "by the Link header" }];
    }
    const link = this.fields.find(
      ({ name, text }) => NEXT.test(name) && (text ? LINK.test(text) : LINK_NAME.test(name)),
    );
    return link
      ? [{ kind: "next_url", settings: { url_path: link.path }, description: `by the URL at ${link.path}` }]
      : [];
  }

  private cursorGuesses(): PagingGuess[] {
    const cursors = this.fields.filter(
      ({ name, text }) => CURSOR.test(name) && !BACKWARD.test(name) && !/^(?:true|false|)$/.test(text ?? ""),
    );
    // A numeric `offset` is this page's own, and one that is text is a cursor.
    const cursor =
      cursors.find(({ name }) => name.startsWith("next")) ??
      cursors.find(({ name, text }) => name !== "offset" || Number.isNaN(Number(text)));
    if (!cursor?.text) return [];
    const stem = cursor.key.replace(/^next[_-]?(.?)/i, (_, first: string) => first.toLowerCase());
    const given = this.query.filter(({ name }) => CURSOR.test(name)).map(({ key }) => key);
    const names = new Set(
      [...given, stem, cursor.key, "cursor", "after", "start_cursor", "page_token", "pageToken"].filter(Boolean),
    );
    return Array.from(names, (name) => this.cursorGuess(name, cursor.path, cursor.text ?? ""));
  }

  /** Some APIs say only that there is more, and take the last record's id for the cursor. */
  private lastIdGuesses(): PagingGuess[] {
    const { records, itemsPointer } = this.page;
    const id = scalarText(exactAt(records.at(-1) ?? null, ["id"]));
    if (id === undefined || this.hasMore?.text !== "true") return [];
    const path = `${itemsPointer}/${records.length - 1}/id`;
    return ["starting_after", "after", "since_id"].map((name) => this.cursorGuess(name, path, id));
  }

  private cursorGuess(name: string, path: string, cursor: string): PagingGuess {
    return {
      kind: "cursor",
      settings: { cursor_param: name, cursor_path: path },
      second: { initial_cursor: cursor },
      description: `by the cursor at ${path}, sent as ${name}`,
    };
  }

  private pageGuesses(): PagingGuess[] {
    const given = this.query.find(({ name }) => PAGE.test(name));
    const named = given ?? this.fields.find(({ name }) => PAGE.test(name));
    const name = named && named.name !== "currentpage" ? named.key : "page";
    const size = this.size("per_page");
    return (/^\d+$/.test(named?.text ?? "") ? [Number(named?.text)] : [1, 0]).map((first) => ({
      kind: "page",
      settings: { page_param: name, page_size_param: size.key, page_size: size.value, initial_page: first },
      second: { initial_page: first + 1 },
      description: `by page number, sent as ${name}`,
      isHinted: named !== undefined,
    }));
  }

  private offsetGuesses(): PagingGuess[] {
    const named = [...this.query, ...this.fields].find(
      ({ name, text }) => OFFSET.test(name) && /^\d+$/.test(text ?? ""),
    );
    const { key = "offset", text = 0 } = named ?? {};
    const size = this.size("limit");
    return [
      {
        kind: "offset",
        settings: { offset_param: key, limit_param: size.key, limit: size.value, initial_offset: Number(text) },
        second: { initial_offset: Number(text) + this.page.records.length },
        description: `by offset, sent as ${key}`,
        isHinted: named !== undefined,
      },
    ];
  }

  private size(usualKey: string): { key: string; value: number } {
    const named = [...this.query, ...this.fields].find(
      ({ name, text }) => SIZE.test(name) && /^[1-9]\d*$/.test(text ?? ""),
    );
    return named ? { key: named.key, value: Number(named.text) } : { key: usualKey, value: this.page.records.length };
  }
}
