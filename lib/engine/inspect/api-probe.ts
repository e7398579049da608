import { RootlineError } from "../../base/errors.ts";
import { readItems } from "../../formats/read/index.ts";
import type { ReadOptions } from "../../formats/read/options.ts";
import { type ExactJson, stringifyExact } from "../../record/exact-json.ts";
import { exactAt } from "../../record/pointer.ts";
import { type FirstResponse, fetchFirstResponse } from "../../sources/rest/first-response.ts";
import type { RestSettings } from "../../sources/rest/schema.ts";
import type { SourceContext } from "../../sources/source.ts";
import { findItemsPointer, parsedJson } from "./items.ts";
import { type FirstPage, type PagingGuess, PagingHints } from "./paging-guesses.ts";

/** An interface's `driver.rest`, as it was written. */
export type RestDocument = Partial<Omit<RestSettings, "pagination">> & {
  url: string;
  pagination?: Record<string, unknown>;
};

interface ApiProbe {
  /** The settings, with the format, the place of the records and the paging filled in where they were missing. */
  rest: RestDocument;
  paging: string;
  /** Set when the API says that there are more records, and no way to them was found. */
  incomplete?: string;
}

/** High enough that a proposal reads a whole API, and still an end to one that never stops. */
const PROPOSED_MAX_PAGES = 10_000;

/** Enough of a page to tell it from another. */
const COMPARED_RECORDS = 10_000;

interface Page {
  detected: ReadOptions;
  records: ExactJson[];
}

async function readPage({ bytes, headers, isWhole }: FirstResponse, rest: RestDocument): Promise<Page> {
  const format = rest.response_format === "unknown" ? undefined : rest.response_format;
  const input = { bytes: [bytes], name: "the response", contentType: headers["content-type"] };
  const page: Page = { detected: {}, records: [] };
  try {
    for await (const { detected, items } of readItems(input, { ...rest, format })) {
      page.detected = detected;
      for (const { payload } of items) page.records.push((payload.kind === "Json" && parsedJson(payload.text)) || null);
      if (!isWhole || page.records.length > COMPARED_RECORDS) break;
    }
  } catch (error) {
    // The driver's own read explains an unreadable body better, as it knows the URL.
    if (!(error instanceof RootlineError)) throw error;
  }
  return page;
}

/** By id where there is one, since other fields may differ from one request to the next. */
function identities(records: ExactJson[]): string[] {
  return records.map((record) => stringifyExact(exactAt(record, ["id"]) ?? record));
}

function paginationOf({ kind, settings }: PagingGuess, more: object): Record<string, unknown> {
  return { kind, [kind]: { ...settings, ...more } };
}

/** A guess holds if it leads from the first page to records that were not on it. An API may ignore a parameter. */
async function holds(
  guess: PagingGuess,
  rest: RestDocument,
  first: string[],
  context: SourceContext,
): Promise<boolean> {
  async function pageWith(change: object): Promise<string[]> {
    const settings = { ...rest, pagination: paginationOf(guess, change) };
    return identities((await readPage(await fetchFirstResponse(settings, context), rest)).records);
  }
  if (!guess.second) return true;
  try {
    const second = await pageWith(guess.second);
    const seen = new Set(first);
    const isNew =
      second.length > 0 ? second.filter((record) => seen.has(record)).length * 2 < second.length : guess.isHinted;
    return Boolean(isNew) && (guess.kind === "cursor" || (await pageWith({})).join() === first.join());
  } catch (error) {
    if (error instanceof RootlineError && !context.signal.aborted) return false;
    throw error;
  }
}

async function findPaging(rest: RestDocument, page: FirstPage, context: SourceContext): Promise<ApiProbe> {
  const hints = new PagingHints(page);
  const first = identities(page.records);
  for (const guess of hints.guesses()) {
    if ((guess.second && first.length === 0) || !(await holds(guess, rest, first, context))) continue;
    const pagination = { ...paginationOf(guess, { max_pages: PROPOSED_MAX_PAGES }), has_more_path: hints.hasMorePath };
    return { rest: { ...rest, pagination }, paging: guess.description };
  }
  if (hints.saysMore) {
    const incomplete =
      "The response says that there are more records, but no usual way of paging led to them. Set pagination from the API's manual.";
    return { rest, paging: "not found", incomplete };
  }
  const emptyPath = hints.emptyNextPath;
  const advice = `${emptyPath} is empty, so there is no second page to try. Inspect it with a smaller page size.`;
  return { rest, paging: emptyPath ? `not found: ${advice}` : "none found" };
}

/** Asks an API for its first page, and for a few more to try out how it is paged. */
export async function probeApi(given: RestDocument, context: SourceContext): Promise<ApiProbe> {
  if (given.pagination) return { rest: given, paging: "as the interface says" };
  const response = await fetchFirstResponse(given, context);
  const { detected } = await readPage(response, given);
  const text = detected.format === "json" ? response.bytes.toString().trimStart() : undefined;
  const itemsPointer = given.items_pointer ?? detected.items_pointer ?? (text && findItemsPointer(text, context.warn));
  const isFormatOpen = (given.response_format ?? "unknown") === "unknown";
  const format = isFormatOpen ? (text === undefined ? "auto" : "json") : given.response_format;
  const rest = { ...given, response_format: format, items_pointer: itemsPointer || undefined };
  context.onDetect?.({ ...detected, items_pointer: rest.items_pointer });

  const { records } = await readPage(response, rest);
  const body = text === undefined ? undefined : parsedJson(text);
  const isOneRecord =
    detected.format === "text" || detected.format === "binary" || (body instanceof Map && !itemsPointer);
  if (!response.isWhole || isOneRecord || records.length > COMPARED_RECORDS) return { rest, paging: "none found" };
  const query = new URLSearchParams(/\?([^#]*)/.exec(given.url)?.[1]);
  return findPaging(
    rest,
    { query, headers: response.headers, body, itemsPointer: itemsPointer ?? "", records },
    context,
  );
}

/** The settings for a read of at most so many pages. */
export function withPageCap(rest: RestDocument, pages: number): RestDocument {
  const { pagination } = rest;
  if (!pagination) return rest;
  const kind = String(pagination.kind ?? "page");
  return { ...rest, pagination: { ...pagination, [kind]: { ...(pagination[kind] as object), max_pages: pages } } };
}
