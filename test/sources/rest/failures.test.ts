import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync, zstdCompressSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { retryAfterMs } from "../../../lib/base/http-status.ts";
import { startApi } from "../../support/http.ts";
import { BY_PAGE, numbers, pipeline, read } from "./support.ts";

const failOnce = (failure) =>
  startApi((request, response) => (request.number === 1 ? failure(response) : { json: [1] }));

describe("retries", () => {
  test.for([408, 425, 429, 500, 502, 503, 504])("%i is tried three times", async (status) => {
    const api = await startApi(() => ({ status }));
    expect((await read({ url: api.url })).error.message).toMatch(
      new RegExp(`answered ${status}.*Gave up after 3 attempts`),
    );
    expect(api.requests).toHaveLength(3);
  });

  test.for([400, 401, 403, 404, 501])("%i fails at once, in one clean line", async (status) => {
    const api = await startApi(() => ({ status, body: "no\r\n\u001b[2Jway" }));
    const { error } = await read({ url: api.url });
    expect(error).toMatchObject({ code: `HTTP_${status}`, message: expect.stringContaining("It said: no [2Jway.") });
    expect(api.requests).toHaveLength(1);
  });

  test("Retry-After is read as seconds, or as a date on the server's clock", () => {
    const date = "Sun, 06 Nov 1994 08:49:30 GMT";
    const dates = ["Sun, 06 Nov 1994 08:49:37 GMT", "Sunday, 06-Nov-94 08:49:37 GMT", "Sun Nov  6 08:49:37 1994"];
    for (const value of ["7", ...dates]) expect(retryAfterMs({ "retry-after": value, date })).toBe(7000);
    for (const value of ["soon", "-5", "", "Sun, 06 Nov 1994 08:00:00 GMT"]) {
      expect(retryAfterMs({ "retry-after": value, date })).toBe(0);
    }
  });

  test("Retry-After is waited for, though it is longer than max_delay_ms", async () => {
    const headers = { date: "Sun, 06 Nov 1994 08:49:30 GMT", "retry-after": "Sun, 06 Nov 1994 08:49:31 GMT" };
    const api = await failOnce(() => ({ status: 429, headers }));
    expect((await read({ url: api.url })).texts).toEqual(["1"]);
    expect(api.requests[1].at - api.requests[0].at).toBeGreaterThan(990);
  });

  test("a long wait is announced and can be cancelled", async () => {
    const api = await failOnce(() => ({ status: 429, headers: { "retry-after": "600" } }));
    const cancel = new AbortController();
    const warn = ({ message }) => setImmediate(() => cancel.abort(new Error(message)));
    expect((await read({ url: api.url }, { signal: cancel.signal, warn })).error.message).toContain("wait of 600 s");
  });

  test("a wait over the limit fails at once", async () => {
    const api = await failOnce(() => ({ status: 429, headers: { "retry-after": "86400" } }));
    expect((await read({ url: api.url })).error.message).toMatch(/86400 s.*max_retry_after_ms/);
  });

  test("requests_per_second spaces the requests", async () => {
    const api = await startApi(({ number }) => ({ json: number < 5 ? [number] : [] }));
    const started = performance.now();
    await read({ url: api.url, pagination: BY_PAGE, requests_per_second: 10 });
    expect(api.requests[4].at - started).toBeGreaterThan(390);
  });

  test.for(["headers", "body"])("a server that goes silent before its %s times out", async (part) => {
    const api = await startApi((_request, response) => void (part === "body" && response.write("[1,")));
    const { error } = await read({ url: api.url, timeout_ms: 100, retry: { max_attempts: 1 } });
    expect(error).toMatchObject({ code: "TIMED_OUT", message: expect.stringContaining("raise timeout_ms") });
  });

  test("the breaker opens, stays open in the next run, and closes after one good trial", async () => {
    const api = await startApi(({ number }) => (number <= 3 ? { status: 500 } : { json: [1] }));
    const lots = pipeline({ url: api.url, circuit_breaker: { failure_threshold: 2, open_timeout_ms: 600_000 } });
    const letTimePass = () => lots.memory.set("breaker", { ...lots.memory.get("breaker"), open_until_ms: 1 });
    expect((await lots.run()).error.message).toMatch(/answered 500.*breaker is open after 2 failed attempts/);
    expect((await lots.run()).error.code).toBe("CIRCUIT_OPEN");
    expect(api.requests).toHaveLength(2);
    await letTimePass();
    expect((await lots.run()).error.message).toContain("open after 3 failed attempts");
    await letTimePass();
    expect((await lots.run()).texts).toEqual(["1"]);
    expect(lots.memory.get("breaker")).toEqual({ failures: 0, open_until_ms: null });
  });
});

describe("bodies that do not arrive whole", () => {
  test.for([
    ["gzip", gzipSync],
    ["deflate", deflateSync],
    ["deflate", deflateRawSync],
    ["br", brotliCompressSync],
    ["zstd", zstdCompressSync],
  ])("a cut %s body fails the attempt, and the retry counts nothing twice", async ([coding, compress]) => {
    const whole = compress(numbers(1, 6000).join("\n"));
    const headers = { "content-encoding": coding };
    const api = await startApi(({ number }) => ({ headers, body: number === 1 ? whole.subarray(0, -4) : whole }));
    expect((await read({ url: api.url, response_format: "jsonl" })).texts).toEqual(numbers(1, 6000));
    expect(api.requests).toHaveLength(2);
  });

  test.for([{}, { "content-length": "99" }, { "content-length": "99", connection: "close" }])(
    "a connection lost in mid-body is retried, with headers %j",
    async (headers) => {
      const api = await failOnce(
        (response) => void response.writeHead(200, headers).write("7\n8\n", () => response.destroy()),
      );
      expect((await read({ url: api.url, response_format: "jsonl" })).texts).toEqual(["[1]"]);
    },
  );

  test.for([
    ["is declared", (response) => response.writeHead(200, { "content-length": "5000" }).flushHeaders()],
    ["never ends", (response) => response.write("x".repeat(5000))],
    [
      "is compressed",
      (response) => response.writeHead(200, { "content-encoding": "gzip" }).end(gzipSync(Buffer.alloc(1e6))),
    ],
  ])("a body over the limit is refused when it %s", async ([, send]) => {
    const api = await startApi((_request, response) => void send(response));
    const { error } = await read({ url: api.url, max_body_bytes: 4000 });
    expect(error.message).toMatch(/over the limit of 4,000 bytes.*max_body_bytes/);
    await expect.poll(api.connections).toBe(0);
  });

  test("broken JSON names the place, gives no record and is not retried", async () => {
    const api = await startApi(() => ({ body: '[{"a":1},{"a":', headers: { "content-type": "application/json" } }));
    const { error, items } = await read({ url: api.url });
    expect(error.message).toContain("not valid JSON: it ends early: expected a value at character 15");
    expect([items.length, api.requests.length]).toEqual([0, 1]);
  });
});

describe("validators", () => {
  const MONDAY = "Mon, 01 Jun 2020 00:00:00 GMT";

  test.for([
    ["etag", "if-none-match", 'W/"7"'],
    ["last-modified", "if-modified-since", MONDAY],
  ])("%s makes the next run a good one with no records, which is not whole", async ([given, asked, value]) => {
    const api = await startApi(({ headers }) =>
      headers[asked] === value ? { status: 304 } : { json: [1], headers: { [given]: value } },
    );
    const lots = pipeline({ url: api.url });
    expect(await lots.run()).toMatchObject({ texts: ["1"], whole: true });
    expect(await lots.run()).toMatchObject({ texts: [], whole: false });
    expect(await lots.run()).toMatchObject({ texts: [], whole: false });
    expect((await lots.run({ url: `${api.url}/other` })).texts).toEqual(["1"]);
    expect((await lots.run({ url: `${api.url}/other`, conditional_requests: false })).texts).toEqual(["1"]);
  });

  test("only the last batch carries them", async () => {
    const api = await startApi(() => ({ json: numbers(1, 5001), headers: { etag: '"7"' } }));
    const { batches } = await read({ url: api.url });
    expect(batches.map(({ checkpoint }) => checkpoint?.source.etag)).toEqual([undefined, '"7"']);
  });

  test("a time from the very second of the response is not kept", async () => {
    const api = await startApi(() => ({ json: [1], headers: { date: MONDAY, "last-modified": MONDAY } }));
    expect((await read({ url: api.url })).batches[0].checkpoint).toBeNull();
  });
});
