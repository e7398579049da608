import { expect, test, vi } from "vitest";
import { withCredentials } from "../../lib/engine/inspect/credentials.ts";
import { inspect } from "../../lib/engine/inspect/index.ts";
import { sourceContext } from "../../lib/sources/open.ts";
import { startApi } from "../support/http.ts";
import { readSource } from "../support/source.ts";
import { times } from "./support.ts";

const LOTS = times(23, (index) => ({ id: `L${index}`, qty: index }));
const from = (start) => LOTS.slice(Number(start ?? 0), Number(start ?? 0) + 10);
const after = (start) => (Number(start ?? 0) + 10 < LOTS.length ? Number(start ?? 0) + 10 : null);
const token = (start) => after(start) && `c${after(start)}`;

async function inspectApi(answer, query = "", options = {}) {
  const api = await startApi(answer);
  const driver = { kind: "rest", rest: { url: `${api.url}/v1/lots${query}`, retry: { max_attempts: 1 } } };
  return { api, driver, report: await inspect({ driver }, sourceContext(), options) };
}

test.each([
  [
    "a Link header",
    "link_header",
    ({ query: { at } }) => ({
      json: from(at),
      headers: after(at) && { link: `</v1/lots?at=${after(at)}>; rel="next"` },
    }),
  ],
  [
    "a next URL",
    "next_url",
    ({ query: { at } }) => ({ json: { results: from(at), links: { next: after(at) && `/v1/lots?at=${after(at)}` } } }),
  ],
  [
    "a next cursor",
    "cursor",
    ({ query: { cursor } }) => ({
      json: { data: from(cursor?.slice(1)), meta: { next_cursor: token(cursor?.slice(1)) } },
    }),
  ],
  [
    "a page token",
    "cursor",
    ({ query: { pageToken } }) => ({
      json: { items: from(pageToken?.slice(1)), nextPageToken: token(pageToken?.slice(1)) },
    }),
  ],
  [
    "a cursor whose parameter has another name",
    "cursor",
    ({ query: { after: at } }) => ({
      json: {
        data: {
          nodes: from(at?.slice(1)),
          pageInfo: {
            startCursor: "c0",
            endCursor: token(at?.slice(1)) ?? "end",
            hasNextPage: after(at?.slice(1)) !== null,
          },
        },
      },
    }),
  ],
  [
    "has_more and the last id",
    "cursor",
    ({ query: { starting_after: id } }) => {
      const at = LOTS.findIndex((lot) => lot.id === id) + 1;
      return { json: { data: from(at), has_more: after(at) !== null } };
    },
  ],
  [
    "page numbers that the response names",
    "page",
    ({ query: { page = 1 } }) => ({ json: { page: Number(page), per_page: 10, data: from((page - 1) * 10) } }),
  ],
  ["page numbers from 0, with no sign of them", "page", ({ query: { page = 0 } }) => ({ json: from(page * 10) })],
  [
    "an offset that the response names",
    "offset",
    ({ query: { skip = 0 } }) => ({ json: { lots: from(skip), total: 23, skip: Number(skip), limit: 10 } }),
  ],
  [
    "an offset, where a page number is refused",
    "offset",
    ({ query }) => (query.page ? { status: 400, json: {} } : { json: from(query.offset) }),
  ],
])("paging by %s is found, and the proposal reads every record once", async (_, kind, answer) => {
  const { report } = await inspectApi(answer);
  expect(report).toMatchObject({ rows: 23, incomplete: null, interface: { name: "lots", record_id_paths: ["/id"] } });
  expect(report.interface.driver.rest.pagination.kind).toBe(kind);
  expect((await readSource(report.interface)).texts).toEqual(LOTS.map((lot) => JSON.stringify(lot)));
});

test.each([
  ["the same records", () => ({ json: { data: LOTS } })],
  [
    "records that differ each time",
    ({ number }) => ({ json: times(23, (index) => ({ reading: number * 100 + index })) }),
  ],
])("an API that ignores parameters and gives %s has no paging", async (_, answer) => {
  const { report } = await inspectApi(answer);
  expect(report).toMatchObject({ rows: 23, incomplete: null, paging: "none found" });
  expect(report.interface.driver.rest).not.toHaveProperty("pagination");
});

test("a response that tells of more records, which no guess reaches, is not passed off as whole", async () => {
  const { report } = await inspectApi(() => ({ json: { total: 500, data: LOTS } }));
  expect(report).toMatchObject({
    rows: 23,
    paging: "not found",
    incomplete: expect.stringContaining("Set pagination"),
  });
});

test("an endless API is left after 20 pages, or after the rows asked for", async () => {
  const endless = ({ number }) => ({ json: { data: [{ id: number }], next: `/v1/lots?n=${number}` } });
  expect((await inspectApi(endless)).report).toMatchObject({
    rows: 20,
    incomplete: "Only the first 20 pages were read.",
  });
  expect((await inspectApi(endless, "", { maxRows: 25 })).report.rows).toBe(25);
});

test("a CSV response is detected and fixed in the proposal", async () => {
  const { report } = await inspectApi(() => ({
    body: "id;qty\n1;2\n3;4\n",
    headers: { "content-type": "text/plain" },
  }));
  expect(report.interface.driver.rest).toMatchObject({ response_format: "csv", delimiter: ";" });
  expect((await readSource(report.interface)).texts).toEqual(['{"id":"1","qty":"2"}', '{"id":"3","qty":"4"}']);
});

test("one object is one record, though it holds a list", async () => {
  const { report } = await inspectApi(() => ({ json: { id: 7, name: "a", tags: ["x", "y"] } }));
  expect(report).toMatchObject({ rows: 1, id: { paths: ["/id"] } });
});

test("a key in the URL is nowhere in the report, though the API echoes it, and the proposal still runs", async () => {
  const answer = ({ query, url }) =>
    query.api_key === "s3cr3t/value" ? { json: [{ id: 1, self: url }] } : { status: 401, json: {} };
  const { report, driver } = await inspectApi(answer, "?site=a&api_key=s3cr3t%2Fvalue");
  expect(JSON.stringify(report)).not.toContain("s3cr3t");
  expect(report.credentials).toEqual([{ variable: "LOTS_SECRET", pointer: "/rest/url" }]);
  expect((await readSource(withCredentials(report, driver))).items).toHaveLength(1);
  vi.stubEnv("LOTS_SECRET", "s3cr3t/value");
  expect((await readSource(report.interface)).items).toHaveLength(1);
  vi.unstubAllEnvs();
});

test("a refusal and a login page are errors that do not show the key", async () => {
  const page = { body: "<!doctype html><html><title>Sign in</title></html>", headers: { "content-type": "text/html" } };
  for (const [reply, cause] of [
    [{ status: 401, json: {} }, "401"],
    [page, "HTML page"],
  ]) {
    const error = await inspectApi(() => reply, "?token=s3cr3tvalue").catch((thrown) => thrown);
    expect(error.message).toContain(cause);
    expect(error.message).not.toContain("s3cr3t");
  }
});
