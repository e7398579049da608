import { describe, expect, test } from "vitest";
import { CycleGuard } from "../../../lib/sources/rest/cycle-guard.ts";
import { nextLink } from "../../../lib/sources/rest/link-header.ts";
import { startApi } from "../../support/http.ts";
import { BY_CURSOR, BY_PAGE, countTo, numbers, pipeline, read } from "./support.ts";

const JSON_TYPE = { "content-type": "application/json" };
const urls = (api) => api.requests.map(({ url }) => url);
const byCursor = ({ url }, more = {}) => ({ url, items_pointer: "/items", pagination: { ...BY_CURSOR, ...more } });
const capped = (max_pages) => ({ cursor: { ...BY_CURSOR.cursor, max_pages } });
const inTurn = (pages) => startApi(({ number }) => ({ json: pages[number - 1] }));

describe("numbered pages", () => {
  test("go on past a short page and stop at null items, with the key last in the query", async () => {
    const api = await inTurn([{ items: [1] }, { items: [2, 3] }, { items: null }]);
    const result = await read({
      url: `${api.url}/lots?f=a%20b,c&page=9`,
      items_pointer: "/items",
      pagination: { page: { ...BY_PAGE.page, initial_page: 0 } },
      auth: { api_key: { in: "query", name: "key", value: "k&1" } },
    });
    expect(result).toMatchObject({ texts: ["1", "2", "3"], whole: true });
    expect(result.items[2].position).toEqual({ page: 2, item: 2 });
    expect(urls(api)).toEqual([0, 1, 2].map((page) => `/lots?f=a%20b,c&page=${page}&size=2&key=k%261`));
  });

  test("an offset advances by what came, when the server caps the limit", async () => {
    const api = await startApi(({ query }) => ({ json: [1, 2, 3, 4, 5].slice(Number(query.skip)).slice(0, 2) }));
    const pagination = { kind: "offset", offset: { offset_param: "skip", limit_param: "take", limit: 100 } };
    expect(await read({ url: api.url, pagination })).toMatchObject({ texts: numbers(1, 5), whole: true });
  });

  test.for([false, 0, "false", null])("stop where has-more is %j, and not at an empty page before it", async (no) => {
    const api = await inTurn([
      { items: [], more: true },
      { items: [1], more: "?page=3" },
      { items: [2], more: no },
    ]);
    const pagination = { ...BY_PAGE, has_more_path: "/more" };
    expect(await read({ url: api.url, items_pointer: "/items", pagination })).toMatchObject({
      texts: ["1", "2"],
      whole: true,
    });
  });

  test("a has-more path that finds nothing is a warning and ends nothing", async () => {
    const api = await inTurn([[1], [2], []]);
    const result = await read({ url: api.url, pagination: { ...BY_PAGE, has_more_path: "/more" } });
    expect(result).toMatchObject({ texts: ["1", "2"], codes: ["HAS_MORE_NOT_FOUND"] });
  });

  test("a server that ignores the page number gets a warning, and the next run starts at the top", async () => {
    const api = await startApi(() => ({ json: [1] }));
    const lots = pipeline({ url: api.url, pagination: { page: { ...BY_PAGE.page, max_pages: 2 } } });
    expect((await lots.run()).codes).toEqual(["PAGE_REPEATED"]);
    expect(lots.checkpoint).toBeNull();
  });
});

describe("cursors", () => {
  test("are sent back as they were spelled, and an empty page does not end them", async () => {
    const cursors = ["9007199254740993123", "1.50", "false", '"a+b/=&\\u00e9"', '""'];
    const api = await startApi(({ number }) => ({
      body: `{"items":[],"next":${cursors[number - 1]}}`,
      headers: JSON_TYPE,
    }));
    expect(await read(byCursor(api))).toMatchObject({ whole: true });
    expect(api.requests.map(({ query }) => query.after)).toEqual([
      undefined,
      "9007199254740993123",
      "1.50",
      "false",
      "a+b/=&é",
    ]);
  });

  test("start from initial_cursor, and end at an empty page when told to", async () => {
    const api = await inTurn([
      { items: [1], next: "b" },
      { items: [], next: "c" },
    ]);
    await read(byCursor(api, { stop_on_empty_page: true, cursor: { ...BY_CURSOR.cursor, initial_cursor: "a" } }));
    expect(urls(api)).toEqual(["/?after=a", "/?after=b"]);
  });

  test("a last page that repeats its cursor ends a whole read", async () => {
    const api = await inTurn([
      { items: [1], next: "a" },
      { items: [2], next: "a" },
    ]);
    expect(await read(byCursor(api))).toMatchObject({ texts: ["1", "2"], whole: true, codes: [] });
  });

  test("a cycle ends the read with a warning", async () => {
    const api = await inTurn(["a", "b", "c", "a"].map((next, index) => ({ items: [index + 1], next })));
    expect(await read(byCursor(api))).toMatchObject({ texts: numbers(1, 4), whole: false, codes: ["PAGING_CYCLE"] });
  });

  test("a cycle longer than max_pages ends too, some runs later", async () => {
    const api = await startApi(({ query }) => ({ json: { items: [1], next: (Number(query.after ?? 0) + 1) % 5 } }));
    const lots = pipeline(byCursor(api, capped(2)));
    for (let runs = 0; (await lots.run()).incomplete; runs++) expect(runs).toBeLessThan(10);
    expect(lots.checkpoint).toBeNull();
  });

  test("the guard finds a cycle longer than it can remember", () => {
    const guard = new CycleGuard();
    let pages = 0;
    while (pages < 50_000 && !guard.hasSeen(String(pages % 10_500))) guard.visit(String(pages++ % 10_500));
    expect(pages).toBeGreaterThan(10_500);
    expect(pages).toBeLessThan(50_000);
  });

  test("has-more without a cursor is not a finished read", async () => {
    const api = await inTurn([{ items: [1], more: true }]);
    const result = await read(byCursor(api, { has_more_path: "/more" }));
    expect(result).toMatchObject({ whole: false, incomplete: expect.stringContaining("names no new page") });
  });

  test("a mistyped cursor path is a warning", async () => {
    const api = await inTurn([{ items: [1], nextCursor: "a" }]);
    expect((await read(byCursor(api))).warnings).toMatchObject([{ code: "NEXT_PAGE_NOT_FOUND", path: "/next" }]);
  });
});

describe("links", () => {
  test.for([
    ['<a?x=1,2>; rel="prev", <b?x=1,2;3>; rel="next"', "b?x=1,2;3"],
    ["<a>;REL=Next,<b>;rel=last", "a"],
    ['<a>; title="x; rel=next, <c>"; rel="prev", <b>; rel="last next"', "b"],
    ['<a>; rel="next-archive"', undefined],
  ])("finds the next link in %s", ([header, link]) => {
    expect(nextLink(header)).toBe(link);
  });

  test("a next URL is followed as written, relative or not", async () => {
    const api = await startApi(({ number }) => ({
      json: { items: [number], "@next": [`${api.url}/v1/b?$skip=a%2Cb+c`, "c", null][number - 1] },
    }));
    const pagination = { kind: "next_url", next_url: { url_path: "/@next" } };
    expect(await read({ url: api.url, items_pointer: "/items", pagination })).toMatchObject({
      texts: numbers(1, 3),
      whole: true,
    });
    expect(urls(api)).toEqual(["/", "/v1/b?$skip=a%2Cb+c", "/v1/c"]);
  });

  test("a link that is not HTTP fails the run", async () => {
    const api = await startApi(() => ({ json: [1], headers: { link: '<mailto:a@example.com>; rel="next"' } }));
    expect((await read({ url: api.url, pagination: { kind: "link_header" } })).error.code).toBe("NEXT_LINK_INVALID");
  });
});

describe("going on from a checkpoint", () => {
  test("a failure on page 300 keeps 299 pages, and the next run reads the rest", async () => {
    let isDown = true;
    const api = await startApi((request) =>
      isDown && request.query.after === "299" ? { status: 503 } : countTo(302)(request),
    );
    const lots = pipeline(byCursor(api, capped(1000)));
    const failed = await lots.run();
    expect(failed.texts).toEqual(numbers(1, 299));
    expect(failed.error.message).toMatch(/^Page 300: .* answered 503 Service Unavailable/);
    isDown = false;
    expect(await lots.run()).toMatchObject({ texts: numbers(300, 302), whole: false });
    expect(lots.checkpoint).toBeNull();
  });

  test("max_pages leaves the run incomplete, and may be raised without losing the place", async () => {
    const api = await startApi(countTo(5));
    const lots = pipeline(byCursor(api, capped(2)));
    expect(await lots.run()).toMatchObject({
      texts: ["1", "2"],
      whole: false,
      incomplete: expect.stringContaining("max_pages"),
    });
    const rest = await lots.run(byCursor(api, capped(3)));
    expect([rest.texts, rest.incomplete]).toEqual([numbers(3, 5), undefined]);
  });

  test("another URL starts over, and another key does not", async () => {
    const api = await startApi(countTo(9));
    const lots = pipeline({ ...byCursor(api, capped(2)), auth: { kind: "bearer", bearer: { token: "old-token" } } });
    await lots.run();
    expect((await lots.run({ auth: { kind: "bearer", bearer: { token: "new-token" } } })).texts).toEqual(["3", "4"]);
    expect((await lots.run({ url: `${api.url}/?plant=2` })).texts).toEqual(["1", "2"]);
  });

  test("an expired cursor starts over in the same run, and does not trip the breaker", async () => {
    const api = await startApi((request) => (request.number === 3 ? { status: 410 } : countTo(3)(request)));
    const lots = pipeline({ ...byCursor(api, capped(2)), circuit_breaker: { failure_threshold: 1 } });
    await lots.run();
    expect(await lots.run(byCursor(api))).toMatchObject({
      texts: numbers(1, 3),
      whole: true,
      codes: ["CHECKPOINT_EXPIRED"],
    });
  });

  test("a saved cursor that fails in another way is given up on the third run", async () => {
    const api = await startApi(({ number, query }) => {
      if (query.after) return { json: { ok: false, error: "invalid_cursor" } };
      return { json: { items: [number], next: number === 1 ? "stale" : null } };
    });
    const lots = pipeline(byCursor(api, capped(1)));
    await lots.run();
    expect((await lots.run()).error.message).toContain('It said: "invalid_cursor"');
    expect((await lots.run()).error.code).toBe("ITEMS_POINTER_NOT_FOUND");
    expect(await lots.run()).toMatchObject({ whole: true, codes: ["CHECKPOINT_EXPIRED"] });
  });

  test("a saved link holds nothing secret that the server echoed", async () => {
    const api = await startApi(({ number, query }) => ({
      json: [number],
      headers: { link: `<${api.url}/path-secret/lots?t=${query.t}&k=${query.k}&p=${number + 1}>; rel=next` },
    }));
    const lots = pipeline({
      url: `${api.url}/path-secret/lots?t=query-secret`,
      auth: { api_key: { in: "query", name: "k", value: "key-secret" } },
      pagination: { kind: "link_header", link_header: { max_pages: 1 } },
    });
    await lots.run();
    expect(lots.checkpoint.source.next).toBe("?t=***&k=***&p=2");
    await lots.run();
    expect(api.requests[1].url).toBe("/path-secret/lots?t=query-secret&k=key-secret&p=2");
  });

  test("the incremental cursor is sent with every page, and moves only when all pages are read", async () => {
    const api = await startApi(({ query }) => ({
      json: query.after ? { items: [{ at: 5 }], next: null } : { items: [{ at: 9 }], next: "b" },
    }));
    const lots = pipeline(byCursor(api, capped(1)), { incremental: { path: "/at", param: "since" } });
    for (let runs = 0; runs < 4; runs++) await lots.run();
    expect(urls(api)).toEqual(["/", "/?after=b", "/?since=9", "/?since=9&after=b"]);
  });
});
