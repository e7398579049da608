import type { Issue } from "../../base/errors.ts";
import type { ReadResult } from "../source.ts";
import type { CycleGuard } from "./cycle-guard.ts";
import { textAt } from "./json-text.ts";
import { type Page, type Pager, type Place, scalarAt } from "./pager.ts";
import type { Pagination } from "./pagination-schema.ts";

type Step = { next: string; end?: undefined } | { next?: undefined; end: ReadResult };

export interface Paging {
  pagination: Pagination;
  pager: Pager;
  guard: CycleGuard;
  warn(issue: Issue): void;
}

const LAST_PAGE: Step = { end: { whole: true } };

/** Undefined when the page does not say. A null counts as no, so the path may also be that of a next link. */
function hasMore({ pagination, guard, warn }: Paging, { json }: Page): boolean | undefined {
  const path = pagination.has_more_path;
  if (path === undefined || json === undefined) return undefined;
  const text = textAt(json, path);
  if (text !== undefined) return /^[[{]/.test(text) || !/^(?:false|0|no?|)$/i.test(scalarAt(json, path) ?? "");
  if (guard.trail.pages === 1) {
    warn({ code: "HAS_MORE_NOT_FOUND", path, message: "The first page has nothing here. Check has_more_path." });
  }
  return undefined;
}

/** A mistyped path looks just like a last page, and only the first page can raise the doubt. */
function doubtNextPath({ pager, guard, warn }: Paging, { json, count }: Page): void {
  const path = pager.nextPath;
  if (path === undefined || json === undefined || count === 0 || guard.trail.pages > 1) return;
  if (textAt(json, path) !== undefined) return;
  const message = "The first page has nothing here, so it was taken for the last. If there are more, check the path.";
  warn({ code: "NEXT_PAGE_NOT_FOUND", path, message });
}

/** Decides what follows a page. A short page is never taken for the last. */
export function nextStep(paging: Paging, place: Place, page: Page): Step {
  const { pagination, pager, guard, warn } = paging;
  const more = hasMore(paging, page);
  const endsWhenEmpty = pagination.stop_on_empty_page || (pager.places === "numbers" && !more);
  if (more === false || (page.count === 0 && endsWhenEmpty)) return LAST_PAGE;

  const next = pager.next(place, page);
  if (next !== undefined && !guard.hasSeen(next)) return { next };
  const number = guard.trail.pages;
  if (more) {
    const incomplete = `Page ${number} says that there are more, but names no new page. Check the pagination settings.`;
    return { end: { whole: false, incomplete } };
  }
  if (next === undefined) doubtNextPath(paging, page);
  if (next === undefined || next === place) return LAST_PAGE;
  const message = `Page ${number} leads back to an earlier page, so the read ended there.`;
  warn({ code: "PAGING_CYCLE", path: null, message });
  return { end: { whole: false } };
}
