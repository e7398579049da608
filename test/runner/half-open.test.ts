import { expect, onTestFinished, test } from "vitest";
import { connect } from "../../db/connect.ts";
import { runPipeline } from "../../lib/ops/pipelines/run.ts";
import { listRuns } from "../../lib/ops/runs/list.ts";
import { startApi } from "../support/http.ts";
import { filePipeline, pipelineHandle, runnerFor, useSession } from "../support/store.ts";
import { startProxy } from "../support/tcp-proxy.ts";

const session = useSession();
const eventually = (read) => expect.poll(read, { timeout: 100_000, interval: 200 });
const runsOf = async ({ ref }) => (await listRuns(session, ref)).items.reverse();

test("a runner whose connections to Postgres go silent ends its run, and works on through new ones", async () => {
  const url = new URL(session.store.url);
  const proxy = await startProxy(Number(url.port));
  url.port = proxy.port;
  const sql = connect(url.href);
  onTestFinished(() => sql.end({ timeout: 0 }));
  const api = await startApi(({ number }) => {
    if (number === 1) {
      proxy.stall();
      proxy.restore();
    }
    return { json: [{ id: 1 }] };
  });
  const lots = await filePipeline(session);
  await lots.revise({ driver: { kind: "rest", rest: { url: api.url } } });
  await runnerFor({ store: { sql, url: url.href } });

  await runPipeline(session, lots.ref);
  await eventually(() => api.requests.length).toBe(1);
  await runPipeline(session, lots.ref);
  await eventually(() => runsOf(lots)).toMatchObject([
    { status: "failed", error: { code: "PROCESS_LOST" }, counts: { read: 0 } },
    { status: "succeeded", counts: { new: 1 } },
  ]);
  const scheduled = await filePipeline(session, {}, { schedule: { every: "1h" } });
  await eventually(() => runsOf(scheduled)).toMatchObject([{ status: "succeeded" }]);
}, 240_000);

test("a run whose commit is lost on the way, with its rows locked, ends by itself", async () => {
  function loseCommit(client, server) {
    let sent = "";
    server.pipe(client);
    client.on("data", (bytes) => {
      sent += bytes;
      if (!/copy record_versions[\s\S]*commit\0/i.test(sent)) server.write(bytes);
      else server.unpipe(client);
    });
  }
  const url = new URL(session.store.url);
  url.port = (await startProxy(Number(url.port), { relay: loseCommit })).port;
  const lots = await filePipeline(session);
  lots.write([{ id: 1 }]);
  const store = { sql: session.store.sql, url: url.href };
  const lost = await pipelineHandle({ ...session, store }, lots.ref.company, lots.ref.pipeline).run();
  expect(lost).toMatchObject({ status: "failed", error: { code: "PROCESS_LOST" }, counts: { read: 0 } });
  expect(await lots.run()).toMatchObject({ status: "succeeded", counts: { new: 1 } });
});
