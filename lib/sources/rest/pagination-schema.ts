import { z } from "zod";
import { nonBlank, pointer, positive, rules } from "../../interface/fields.ts";

export const DEFAULT_MAX_PAGES = 100;

function maxPages(code = "REST_PAGINATION_MAX_PAGES_INVALID"): z.ZodDefault<z.ZodInt> {
  return positive(code)
    .default(DEFAULT_MAX_PAGES)
    .describe("The most pages that one run reads. A pipeline's next run goes on from there.");
}

const page = z.strictObject({
  page_param: nonBlank("REST_PAGINATION_PAGE_PARAM_EMPTY").describe("The query parameter for the page number."),
  page_size_param: nonBlank("REST_PAGINATION_PAGE_SIZE_PARAM_EMPTY").describe("The query parameter for the page size."),
  page_size: positive("REST_PAGINATION_PAGE_SIZE_INVALID").describe("How many records to ask for in a page."),
  initial_page: z.int().min(0).default(1).describe("The number of the first page."),
  max_pages: maxPages("REST_PAGINATION_PAGE_MAX_PAGES_INVALID"),
});

const cursor = z.strictObject({
  cursor_param: nonBlank("REST_PAGINATION_CURSOR_PARAM_EMPTY").describe("The query parameter for the cursor."),
  cursor_path: pointer("REST_PAGINATION_CURSOR_PATH_INVALID").describe("Where a response holds the next cursor."),
  initial_cursor: z.string().optional().describe("The cursor of the first request. By default it has none."),
  max_pages: maxPages(),
});

const offset = z.strictObject({
  offset_param: nonBlank("REST_PAGINATION_OFFSET_PARAM_EMPTY").describe("The query parameter for the offset."),
  limit_param: nonBlank("REST_PAGINATION_LIMIT_PARAM_EMPTY").describe("The query parameter for the page size."),
  limit: positive("REST_PAGINATION_LIMIT_INVALID").describe("How many records to ask for in a page."),
  initial_offset: z.int().min(0).default(0).describe("The offset of the first record."),
  max_pages: maxPages(),
});

const nextUrl = z.strictObject({
  url_path: pointer("REST_PAGINATION_URL_PATH_INVALID").describe("Where a response holds the next page's URL."),
  max_pages: maxPages(),
});

const fields = z.strictObject({
  kind: z
    .enum(["page", "cursor", "offset", "link_header", "next_url"])
    .default("page")
    .describe("Which of the blocks beside it is used."),
  page: page.optional().describe("Numbered pages."),
  cursor: cursor.optional().describe("A token from each response, sent with the next request."),
  offset: offset.optional().describe("A count of the records to skip."),
  link_header: z.strictObject({ max_pages: maxPages() }).optional().describe('The Link header\'s rel="next" URL.'),
  next_url: nextUrl.optional().describe("A URL in each response's body."),
  has_more_path: pointer("REST_PAGINATION_HAS_MORE_PATH_INVALID")
    .optional()
    .describe("Where a response says whether more pages follow."),
  stop_on_empty_page: z
    .boolean()
    .default(false)
    .describe("Take an empty page for the last even when it has a cursor or a link."),
});

export type Pagination = z.output<typeof fields>;

export const paginationSchema = fields.check(
  rules<Pagination>((pagination, report) => {
    const { kind } = pagination;
    if (kind === "link_header" || !Object.hasOwn(fields.shape, kind) || pagination[kind] !== undefined) return;
    const message = `The kind "${kind}" needs its settings here. Add them, or change the kind.`;
    report(`REST_PAGINATION_${kind.toUpperCase()}_REQUIRED`, [kind], message);
  }),
);

/** Whether paging takes anything but the records from a response's body. */
export function readsBodyFields(pagination: Pagination | undefined): boolean {
  return pagination?.kind === "cursor" || pagination?.kind === "next_url" || pagination?.has_more_path !== undefined;
}
