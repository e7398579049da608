import { expect, test } from "vitest";
import { runPipeline } from "../../lib/ops/pipelines/run.ts";
import { getRun } from "../../lib/ops/runs/get.ts";
import { BY_CURSOR, QUICK_RETRY } from "../sources/rest/support.ts";
import { startApi } from "../support/http.ts";
import { filePipeline, runnerFor, useSession } from "../support/store.ts";

const session = useSession();

/** A pipeline over an API of five pages with a record each. The page `outage.page` answers 503. */
async function pagedPipeline(outage, settings = {}) {
  const api = await startApi(({ query }) => {
    const id = Number(query.after ?? 0) + 1;
    return id === outage.page ? { status: 503 } : { json: { items: [{ id }], next: id < 5 ? String(id) : null } };
  });
  const pipeline = await filePipeline(session);
  const rest = { url: api.url, items_pointer: "/items", pagination: BY_CURSOR, retry: QUICK_RETRY, ...settings };
  await pipeline.revise({ driver: { kind: "rest", rest } });
  return { ...pipeline, api };
}

/** Each run gets a runner of its own, so nothing lasts from one to the next but what the store keeps. */
async function runOnNewRunner({ ref }) {
  const runner = await runnerFor(session);
  const { id } = await runPipeline(session, ref);
  const read = () => getRun(session, { company: ref.company, run: id });
  await expect.poll(async () => (await read()).status, { timeout: 60_000 }).not.toMatch(/queued|running/);
  await runner.stop();
  return read();
}

test("a failure on a late page keeps the earlier pages, and the next run goes on from there", async () => {
  const outage = { page: 4 };
  const lots = await pagedPipeline(outage);
  expect(await runOnNewRunner(lots)).toMatchObject({ status: "failed", counts: { read: 3, new: 3 } });

  outage.page = 0;
  lots.api.requests.length = 0;
  expect(await runOnNewRunner(lots)).toMatchObject({ status: "succeeded", counts: { read: 2, new: 2 } });
  expect(lots.api.requests.map(({ query }) => query.after)).toEqual(["3", "4"]);
  expect(await lots.payloads()).toEqual([1, 2, 3, 4, 5].map((id) => `{"id":${id}}`));
});

test("failures add up across runs, and an open breaker spares the API the next one", async () => {
  const circuit_breaker = { failure_threshold: 2, open_timeout_ms: 600_000 };
  const lots = await pagedPipeline({ page: 1 }, { circuit_breaker, retry: { max_attempts: 1 } });
  await runOnNewRunner(lots);
  await runOnNewRunner(lots);
  expect(await runOnNewRunner(lots)).toMatchObject({ status: "failed", error: { code: "CIRCUIT_OPEN" } });
  expect(lots.api.requests).toHaveLength(2);
});
