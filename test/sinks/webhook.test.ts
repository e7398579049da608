import { createHmac } from "node:crypto";
import { expect, test } from "vitest";
import { testSink } from "../../lib/ops/sinks/test.ts";
import { startApi } from "../support/http.ts";
import { deliverDue, numbered, sinkFor, useSinkSession } from "../support/sinks.ts";
import { filePipeline } from "../support/store.ts";

const session = useSinkSession();

async function hooked(answer, settings = {}) {
  const api = await startApi(answer);
  const lots = await filePipeline(session);
  await lots.load(numbered(5));
  return { api, sink: await sinkFor(session, lots, { kind: "webhook", url: `${api.url}/hook`, ...settings }) };
}

test("batches are signed over their id, time and body", async () => {
  const key = Buffer.from("a key of twenty-four bytes");
  const { api, sink } = await hooked(() => ({ status: 204 }), {
    secret: `whsec_${key.toString("base64")}`,
    batch_size: 2,
  });
  expect(sink.added.secrets).toEqual(["sink.out.secret"]);
  await sink.call(testSink);
  await sink.deliver();
  const bodies = api.requests.map(({ body }) => JSON.parse(body));
  expect(bodies.map(({ type, records }) => `${type} ${records.length}`)).toEqual([
    "test 0",
    "records 2",
    "records 2",
    "records 1",
  ]);
  for (const { headers, body } of api.requests) {
    const signed = `${headers["webhook-id"]}.${headers["webhook-timestamp"]}.${body}`;
    expect(headers["webhook-signature"]).toBe(`v1,${createHmac("sha256", key).update(signed).digest("base64")}`);
  }
});

test("Retry-After is obeyed, and the repeated request has the same id", async () => {
  const { api, sink } = await hooked(({ number }) =>
    number === 1 ? { status: 429, headers: { "retry-after": "120" } } : {},
  );
  const { retryAt, lastErrorAt } = await sink.deliver();
  expect(retryAt - lastErrorAt).toBe(120_000);
  await deliverDue(session);
  expect(api.requests).toHaveLength(1);
  expect(await sink.deliver()).toMatchObject({ status: "caught_up", failingSince: null });
  expect(api.requests[1].headers["webhook-id"]).toBe(api.requests[0].headers["webhook-id"]);
});

test("a redirect is a failure, not a delivery", async () => {
  const { api, sink } = await hooked(({ path }) =>
    path === "/hook" ? { status: 302, headers: { location: "/login" } } : {},
  );
  expect(await sink.deliver()).toMatchObject({ lag: 5, lastError: { message: expect.stringContaining("redirect") } });
  expect(api.requests).toHaveLength(1);
});

test("a receiver that takes only small requests gets every record", async () => {
  const { sink } = await hooked(({ body }) => ({ status: JSON.parse(body).records.length > 2 ? 413 : 200 }));
  expect(await sink.deliver()).toMatchObject({ delivered: 5, setAside: 0, lastError: null });
});

test("a token that the receiver echoes is masked, and its control characters are dropped", async () => {
  const { sink } = await hooked(({ headers }) => ({ status: 401, body: `bad\0 ${headers.authorization}` }), {
    headers: { Authorization: "Bearer tok-0123456789" },
  });
  const state = await sink.deliver();
  expect(state.lastError.message).toContain("answered 401: bad Bearer ${secret:sink.out.Authorization}.");
  expect(JSON.stringify(state)).not.toContain("tok-0123456789");
});
