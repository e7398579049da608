import { z } from "zod";
import { RootlineError } from "../../base/errors.ts";
import { parseHttpUrl } from "../../base/http-url.ts";
import { READ_FORMATS, readFields } from "../../formats/read/options.ts";
import { nonBlank, pointer, positive, type Report, rules } from "../../interface/fields.ts";
import { resilienceFields } from "../resilience.ts";
import { authCodePrefix, authSchema } from "./auth-schema.ts";
import { paginationSchema, readsBodyFields } from "./pagination-schema.ts";

const URL_ADVICE = "It is not an HTTP URL. Write one like https://api.example.com/lots.";

const { format: _format, items_pointer: _itemsPointer, ...formatFields } = readFields;

const fields = z.strictObject({
  url: nonBlank("REST_URL_EMPTY").describe("The URL to request, with any fixed query parameters."),
  method: nonBlank("REST_METHOD_EMPTY").default("GET").describe("The HTTP method."),
  headers: z.record(z.string(), z.string()).default({}).describe("Headers for each request."),
  body: z.string().optional().describe("The request's body, sent as it is. Set Content-Type in headers."),
  timeout_ms: positive("REST_TIMEOUT_INVALID")
    .default(5000)
    .describe("The longest wait for a connection, for the headers, or between two parts of the body."),
  response_format: z
    .enum(["unknown", "auto", ...READ_FORMATS])
    .default("unknown")
    .describe("The body's format. unknown chooses among json, text and binary; auto detects every format."),
  items_pointer: pointer("REST_ITEMS_POINTER_INVALID")
    .optional()
    .describe("Where the records are in a JSON or XML body, such as /data/items."),
  ...formatFields,
  auth: authSchema.optional().describe("How requests are authenticated."),
  pagination: paginationSchema.optional().describe("How to get from one page to the next."),
  ...resilienceFields("REST"),
  requests_per_second: z
    .number()
    .positive("It must be above 0. For one request in two seconds, write 0.5.")
    .optional()
    .describe("The most requests to start in a second, retries included."),
  max_retry_after_ms: positive("REST_MAX_RETRY_AFTER_INVALID")
    .default(900_000)
    .describe("The longest Retry-After to wait for. A longer one fails the run."),
  max_body_bytes: positive("REST_MAX_BODY_BYTES_INVALID")
    .default(256 * 2 ** 20)
    .describe("The largest response to accept, after its Content-Encoding is undone."),
  conditional_requests: z
    .boolean()
    .default(true)
    .describe("For a GET without paging: send the last ETag or Last-Modified, and read nothing on 304."),
  ca_file: nonBlank("REST_CA_FILE_EMPTY")
    .optional()
    .describe("A PEM file of private certificate authorities to trust."),
});

export type RestSettings = z.output<typeof fields>;

/** A URL that holds a reference can be checked only when it is used. */
function checkUrl({ url }: RestSettings, report: Report): void {
  if (url.trim() && !url.includes("${") && !parseHttpUrl(url)) report("REST_URL_INVALID", ["url"], URL_ADVICE);
}

function checkAuthHeader({ auth, headers }: RestSettings, report: Report): void {
  if (!auth?.[auth.kind] || (auth.kind === "api_key" && auth.api_key?.in === "query")) return;
  const name = (auth.kind === "api_key" && auth.api_key?.name) || "Authorization";
  if (Object.hasOwn(headers, name)) {
    report(`${authCodePrefix(auth)}_HEADER_CONFLICT`, ["headers"], `auth sets ${name} too. Remove it here.`);
  }
}

function checkPagedFormat({ pagination, response_format: format }: RestSettings, report: Report): void {
  const isOneRecord = format === "text" || format === "binary";
  const mayBeJson = format === "json" || format === "unknown" || format === "auto";
  if (pagination && (isOneRecord || (readsBodyFields(pagination) && !mayBeJson))) {
    const message = "This paging needs JSON responses. Change the format, or the paging.";
    report("REST_PAGINATION_REQUIRES_JSON_RESPONSE", ["response_format"], message);
  }
}

export const restSettings = fields.check(rules(checkUrl), rules(checkAuthHeader), rules(checkPagedFormat));

/** The URL in a setting whose references have been resolved. */
export function urlSetting(text: string, key: string): URL {
  const url = parseHttpUrl(text);
  if (!url) throw new RootlineError("REST_URL_INVALID", `${key}: ${URL_ADVICE}`, { kind: "invalid" });
  return url;
}
