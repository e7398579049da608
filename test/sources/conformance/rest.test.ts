import { startApi } from "../../support/http.ts";
import { conformance } from "./suite.ts";

const PAGE = 10;

async function serve(answer, rest) {
  let isStalled = false;
  const api = await startApi((request) => (isStalled ? undefined : answer(request)));
  return {
    document: { driver: { kind: "rest", rest: { url: api.url, timeout_ms: 60_000, ...rest } } },
    connections: api.connections,
    stall: () => (isStalled = true),
  };
}

function pageFrom(records, from) {
  return { items: records.slice(from, from + PAGE), next: from + PAGE < records.length ? from + PAGE : null };
}

conformance("REST by cursor", {
  count: 55,
  setUp: (records) =>
    serve(({ query }) => ({ json: pageFrom(records, Number(query.after ?? 0)) }), {
      items_pointer: "/items",
      pagination: { kind: "cursor", cursor: { cursor_param: "after", cursor_path: "/next" } },
    }),
});

conformance("REST by Link header", {
  count: 55,
  setUp: (records) =>
    serve(
      ({ query }) => {
        const { items, next } = pageFrom(records, Number(query.after ?? 0));
        return { json: items, headers: next ? { link: `<?after=${next}>; rel="next"` } : {} };
      },
      { pagination: { kind: "link_header" } },
    ),
});

conformance("REST without pages", {
  count: 15_500,
  repeats: true,
  setUp: (records) =>
    serve(({ headers }) => (headers["if-none-match"] ? { status: 304 } : { json: records, headers: { etag: '"1"' } })),
});
