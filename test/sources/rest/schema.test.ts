import { expect, test } from "vitest";
import { localFiles } from "../../../lib/sources/local-files.ts";
import { parseInterface } from "../../../lib/sources/parse-interface.ts";
import { BY_CURSOR, BY_PAGE } from "./support.ts";

const parse = (rest) =>
  parseInterface({ name: "n", version: "v1", driver: { kind: "rest", rest: { url: "http://127.0.0.1/", ...rest } } });

const key = (changes) => ({ auth: { api_key: { in: "header", name: "X-Key", value: "v", ...changes } } });
const oauth = (changes) => ({
  auth: {
    kind: "oauth2_client_credentials",
    oauth2_client_credentials: { token_url: "http://127.0.0.1/t", client_id: "i", client_secret: "s", ...changes },
  },
});
const cursor = (changes) => ({ pagination: { kind: "cursor", cursor: { ...BY_CURSOR.cursor, ...changes } } });
const page = (changes) => ({ pagination: { page: { ...BY_PAGE.page, ...changes } } });
const OAUTH = "/auth/oauth2_client_credentials";

test.for([
  ["URL_EMPTY", "/url", { url: " " }],
  ["URL_INVALID", "/url", { url: "api.example.com/lots" }],
  ["METHOD_EMPTY", "/method", { method: "" }],
  ["TIMEOUT_INVALID", "/timeout_ms", { timeout_ms: 0 }],
  ["ITEMS_POINTER_INVALID", "/items_pointer", { items_pointer: "items" }],
  ["RETRY_MAX_ATTEMPTS_INVALID", "/retry/max_attempts", { retry: { max_attempts: 0 } }],
  ["RETRY_BASE_DELAY_INVALID", "/retry/base_delay_ms", { retry: { base_delay_ms: 0 } }],
  ["RETRY_MAX_DELAY_INVALID", "/retry/max_delay_ms", { retry: { max_delay_ms: 0 } }],
  ["RETRY_DELAY_RANGE_INVALID", "/retry/max_delay_ms", { retry: { base_delay_ms: 9, max_delay_ms: 8 } }],
  ["RETRY_JITTER_PERCENT_INVALID", "/retry/jitter_percent", { retry: { jitter_percent: 101 } }],
  [
    "CIRCUIT_BREAKER_FAILURE_THRESHOLD_INVALID",
    "/circuit_breaker/failure_threshold",
    { circuit_breaker: { failure_threshold: 0 } },
  ],
  [
    "CIRCUIT_BREAKER_OPEN_TIMEOUT_INVALID",
    "/circuit_breaker/open_timeout_ms",
    { circuit_breaker: { open_timeout_ms: 0 } },
  ],
  ["AUTH_API_KEY_REQUIRED", "/auth/api_key", { auth: {} }],
  ["AUTH_API_KEY_NAME_EMPTY", "/auth/api_key/name", key({ name: "" })],
  ["AUTH_API_KEY_VALUE_EMPTY", "/auth/api_key/value", key({ value: " " })],
  ["AUTH_API_KEY_HEADER_CONFLICT", "/headers", { ...key(), headers: { "X-Key": "other" } }],
  ["AUTH_OAUTH2_REQUIRED", OAUTH, { auth: { kind: "oauth2_client_credentials" } }],
  ["AUTH_OAUTH2_TOKEN_URL_EMPTY", `${OAUTH}/token_url`, oauth({ token_url: "" })],
  ["AUTH_OAUTH2_CLIENT_ID_EMPTY", `${OAUTH}/client_id`, oauth({ client_id: "" })],
  ["AUTH_OAUTH2_CLIENT_SECRET_EMPTY", `${OAUTH}/client_secret`, oauth({ client_secret: "" })],
  ["AUTH_OAUTH2_HEADER_CONFLICT", "/headers", { ...oauth(), headers: { Authorization: "x" } }],
  ["AUTH_BEARER_REQUIRED", "/auth/bearer", { auth: { kind: "bearer" } }],
  ["PAGINATION_CURSOR_REQUIRED", "/pagination/cursor", { pagination: { kind: "cursor" } }],
  ["PAGINATION_CURSOR_PARAM_EMPTY", "/pagination/cursor/cursor_param", cursor({ cursor_param: "" })],
  ["PAGINATION_CURSOR_PATH_INVALID", "/pagination/cursor/cursor_path", cursor({ cursor_path: "next" })],
  ["PAGINATION_MAX_PAGES_INVALID", "/pagination/cursor/max_pages", cursor({ max_pages: 0 })],
  ["PAGINATION_PAGE_REQUIRED", "/pagination/page", { pagination: {} }],
  ["PAGINATION_PAGE_PARAM_EMPTY", "/pagination/page/page_param", page({ page_param: "" })],
  ["PAGINATION_PAGE_SIZE_PARAM_EMPTY", "/pagination/page/page_size_param", page({ page_size_param: "" })],
  ["PAGINATION_PAGE_SIZE_INVALID", "/pagination/page/page_size", page({ page_size: 0 })],
  ["PAGINATION_PAGE_MAX_PAGES_INVALID", "/pagination/page/max_pages", page({ max_pages: 0 })],
  ["PAGINATION_NEXT_URL_REQUIRED", "/pagination/next_url", { pagination: { kind: "next_url" } }],
  ["PAGINATION_REQUIRES_JSON_RESPONSE", "/response_format", { ...page(), response_format: "text" }],
  ["PAGINATION_REQUIRES_JSON_RESPONSE", "/response_format", { ...cursor(), response_format: "csv" }],
])("reports REST_%s at %s", async ([code, path, rest]) => {
  await expect(parse(rest)).rejects.toMatchObject({ issues: [{ code: `REST_${code}`, path: `/driver/rest${path}` }] });
});

test("reports every problem at once", async () => {
  const { issues } = await parse({ timeout_ms: "5", pagnation: {}, ...key(), headers: { "X-Key": "k" } }).catch(
    (e) => e,
  );
  expect(issues.map(({ code }) => code)).toEqual(["INVALID_VALUE", "UNKNOWN_KEY", "REST_AUTH_API_KEY_HEADER_CONFLICT"]);
});

test("fills in the defaults, and accepts its own result", async () => {
  const parsed = await parse({ ...page({ initial_page: null }), circuit_breaker: {}, retry: { base_delay_ms: 5000 } });
  expect(parsed.driver.rest).toMatchObject({
    method: "GET",
    timeout_ms: 5000,
    response_format: "unknown",
    pagination: { kind: "page", page: { initial_page: 1, max_pages: 100 } },
    circuit_breaker: { failure_threshold: 5, open_timeout_ms: 30_000 },
  });
  expect(await parseInterface(parsed)).toEqual(parsed);
});

test("accepts a URL that is a reference, and names the CA as a local file", async () => {
  const parsed = await parse({ url: "${MES_URL}/lots", ca_file: "plant.pem" });
  expect(localFiles(parsed)).toEqual([{ pointer: "/driver/rest/ca_file", path: "plant.pem" }]);
});
