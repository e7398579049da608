import { describeError, errorCode, RootlineError } from "../../base/errors.ts";
import type { Source, SourceContext } from "../source.ts";
import type { Api } from "./api.ts";
import { fullBatches } from "./batches.ts";
import type { Body } from "./body.ts";
import { PageCheckpoints } from "./checkpoint.ts";
import { type Content, contentOf } from "./content.ts";
import { CycleGuard, digest } from "./cycle-guard.ts";
import { type Download, download } from "./download.ts";
import { nextStep } from "./next-step.ts";
import { type Pager, type Place, pagerFor } from "./pager.ts";
import type { Pagination } from "./pagination-schema.ts";
import type { RestSettings } from "./schema.ts";

/** How servers say that a cursor or link has expired, or that a page is no longer there. */
const GONE_STATUSES = [400, 404, 409, 410, 416, 422];

/** Any other answer may mean the same, which shows when this many runs in a row get it at the saved place. */
const RUNS_BEFORE_STARTING_OVER = 3;
const FAILED_RESUMES = "failed_resumes";

interface Fetched {
  body: Body;
  content: Content;
}

interface Start {
  place: Place;
  guard: CycleGuard;
  /** The page at a saved place, which had to be fetched to learn that the place is still good. */
  resumed?: Fetched;
}

export class PagedRead {
  private readonly settings: RestSettings;
  private readonly pagination: Pagination;
  private readonly api: Api;
  private readonly context: SourceContext;
  private readonly pager: Pager;
  private readonly checkpoints: PageCheckpoints;
  private lastPageDigest: string | undefined;

  constructor(settings: RestSettings, pagination: Pagination, api: Api, context: SourceContext) {
    this.settings = settings;
    this.pagination = pagination;
    this.api = api;
    this.context = context;
    this.pager = pagerFor(pagination, api.start);
    this.checkpoints = new PageCheckpoints(settings, api, this.pager);
  }

  async *read(): Source {
    const { pagination, pager, context } = this;
    const { guard, resumed, place: first } = await this.start();
    for (let place = first, pages = 1; ; pages++) {
      guard.visit(place ?? "");
      const number = guard.trail.pages;
      const { body, content } = pages === 1 && resumed ? resumed : await this.fetch(place, number);
      try {
        const { last, count } = yield* fullBatches(body, content, { page: number });
        const page = { ...body.response, count, json: content.json };
        const { next, end } = nextStep({ pagination, pager, guard, warn: context.warn }, place, page);
        if (end) {
          yield { ...last, checkpoint: null, isLast: end.incomplete === undefined };
          return { ...end, whole: end.whole && !resumed };
        }
        // Going on from a page that only repeats would keep every later run from the first page.
        const checkpoint = this.isRepeat(body, count) ? null : this.checkpoints.save(next, guard.trail);
        yield { ...last, checkpoint };
        if (pages >= pager.maxPages) return { whole: false, incomplete: this.describeCap(number) };
        place = next;
      } finally {
        body.response.body.close();
      }
    }
  }

  private async fetch(place: Place, number: number, expected?: number[]): Promise<Fetched> {
    const { settings, api, context } = this;
    const url = this.pager.urlOf(place);
    let response: Download | undefined;
    try {
      response = await api.call({ url, expected, receive: (answer) => download(answer, settings) });
      const body = { response, settings, context, mask: api.secrets.mask };
      return { body, content: response.status >= 300 ? { parts: [] } : await contentOf(body) };
    } catch (error) {
      response?.body.close();
      throw this.onPage(number, error);
    }
  }

  private async start(): Promise<Start> {
    const saved = this.checkpoints.restore(this.context.checkpoint);
    const resumed = saved && (await this.resume(saved.place, saved.trail.pages + 1));
    if (saved && resumed) return { place: saved.place, guard: new CycleGuard(saved.trail), resumed };
    if (saved) {
      const message = `The API no longer gives page ${saved.trail.pages + 1}, where an earlier run stopped, so this one starts over.`;
      this.context.warn({ code: "CHECKPOINT_EXPIRED", path: null, message });
    }
    return { place: this.pager.first, guard: new CycleGuard() };
  }

  /** The page at the saved place, or undefined when that place has expired. */
  private async resume(place: string, number: number): Promise<Fetched | undefined> {
    const { memory } = this.context;
    const failures = Number(memory.get(FAILED_RESUMES) ?? 0);
    let fetched: Fetched | undefined;
    try {
      fetched = await this.fetch(place, number, GONE_STATUSES);
    } catch (error) {
      const wasAnswered = /^(?:HTTP_(?!429|50[234])|RESPONSE_(?:IS_HTML|NOT_JSON)|ITEMS_)/.test(errorCode(error) ?? "");
      if (wasAnswered) await memory.set(FAILED_RESUMES, failures + 1);
      if (wasAnswered && failures + 1 >= RUNS_BEFORE_STARTING_OVER) return undefined;
      throw error;
    }
    if (failures > 0) await memory.set(FAILED_RESUMES, 0);
    return GONE_STATUSES.includes(fetched.body.response.status) ? undefined : fetched;
  }

  private isRepeat({ response }: Body, count: number): boolean {
    if (this.pager.places !== "numbers") return false;
    const earlier = this.lastPageDigest;
    this.lastPageDigest = digest(response.body.start());
    if (count === 0 || earlier !== this.lastPageDigest) return false;
    const message = "Two pages in a row are the same. Check the names of the paging parameters, or set has_more_path.";
    this.context.warn({ code: "PAGE_REPEATED", path: null, message });
    return true;
  }

  private describeCap(number: number): string {
    const stop = `Paging stopped after page ${number}, at max_pages (${this.pager.maxPages}), and there may be more.`;
    return `${stop} ${this.context.store ? "The next run goes on from there." : "Raise max_pages to read them."}`;
  }

  private onPage(number: number, error: unknown): unknown {
    if (number === 1 || !(error instanceof RootlineError) || this.context.signal.aborted) return error;
    const isPastEnd = error.code === "HTTP_404" && this.pager.places === "numbers";
    const advice = isPastEnd ? " If this API answers so after its last page, set has_more_path." : "";
    return new RootlineError(error.code, `Page ${number}: ${describeError(error)}${advice}`, { kind: error.kind });
  }
}
