import { describe, expect, onTestFinished, test, vi } from "vitest";
import { addPipeline } from "../../../lib/ops/pipelines/add.ts";
import { pausePipeline } from "../../../lib/ops/pipelines/pause.ts";
import { runPipeline } from "../../../lib/ops/pipelines/run.ts";
import { cancelRun } from "../../../lib/ops/runs/cancel.ts";
import { listRuns } from "../../../lib/ops/runs/list.ts";
import { startRunner } from "../../../runner/index.ts";
import { KCAT, kafkaInterface, startKafka } from "../../support/kafka.ts";
import { NATS_SERVER, natsInterface, startNats } from "../../support/nats.ts";
import { filePipeline, newCompany, pipelineHandle, runnerFor, useSession } from "../../support/store.ts";
import { startProxy } from "../../support/tcp-proxy.ts";

const session = useSession();
vi.stubEnv("ROOTLINE_CONCURRENCY", "1");
vi.stubEnv("ROOTLINE_LOG_LEVEL", "silent");

const eventually = (read) => expect.poll(read, { timeout: 60_000 });
const events = (...ids) => ids.map((id) => `{"id":${id}}`);

async function continuousPipeline(source) {
  const company = await newCompany(session);
  const document = { name: "events", version: "v1", record_id_paths: ["/id"], ...source };
  await addPipeline(session, { company, document, approve: true, schedule: { continuous: true } });
  const handle = pipelineHandle(session, company, "events");
  onTestFinished(() => pausePipeline(session, handle.ref));
  return { ...handle, company, runs: async () => (await listRuns(session, handle.ref)).items };
}

async function natsPipeline() {
  const nats = await startNats();
  await nats.addStream("plant");
  await nats.publish("plant.a", events(1));
  const proxy = await startProxy(nats.port);
  return { nats, proxy, pipeline: await continuousPipeline(natsInterface(proxy.port)) };
}

describe.skipIf(!NATS_SERVER)("a continuous NATS pipeline", () => {
  test("stores records and dead letters as they come, in one run that outlives a server restart", async () => {
    const { nats, pipeline } = await natsPipeline();
    await runnerFor(session);
    await eventually(pipeline.payloads).toEqual(events(1));
    await nats.stop();
    await nats.start();
    await nats.publish("plant.b", ["{broken", ...events(2)]);
    await eventually(pipeline.payloads).toEqual(events(1, 2));

    expect((await pipeline.envelopes())[1].metadata.position).toEqual({ sequence: "3", subject: "plant.b" });
    expect(await pipeline.deadLetters()).toHaveLength(1);
    await eventually(pipeline.runs).toMatchObject([
      { status: "running", counts: { read: 3, new: 2, rejected: 1 }, warnings: [{ code: "STREAM_RECONNECTING" }] },
    ]);
  });

  test("leaves the runner's only slot to other pipelines, and ends at a cancel", async () => {
    const { proxy, pipeline } = await natsPipeline();
    await runnerFor(session);
    await eventually(pipeline.payloads).toEqual(events(1));
    const other = await filePipeline(session);
    other.write(events(7));
    await runPipeline(session, other.ref);
    await eventually(other.payloads).toEqual(events(7));

    await cancelRun(session, { company: pipeline.company, run: (await pipeline.runs())[0].id });
    await eventually(pipeline.runs).toMatchObject([{ status: "cancelled" }]);
    await eventually(proxy.connections).toBe(0);
  });

  test("goes on under the next runner, reading nothing twice", async () => {
    const { nats, pipeline } = await natsPipeline();
    const first = await startRunner(session.store);
    await eventually(pipeline.payloads).toEqual(events(1));
    await first.stop();
    await nats.publish("plant.a", events(2, 3));
    await runnerFor(session);
    await eventually(pipeline.payloads).toEqual(events(1, 2, 3));
    expect((await pipeline.runs()).map(({ counts }) => counts.read)).toEqual([2, 1]);
  });
});

test.skipIf(!KCAT)("a continuous Kafka pipeline stores records, and then commits their offsets", async () => {
  const kafka = await startKafka({ brokers: 2 });
  await kafka.produce(events(1));
  const pipeline = await continuousPipeline(kafkaInterface(kafka.port));
  await runnerFor(session);
  await eventually(pipeline.payloads).toEqual(events(1));
  await kafka.produce([null, ...events(2)], { partition: 1 });
  await eventually(pipeline.runs).toMatchObject([{ status: "running", counts: { read: 3, new: 2, filtered: 1 } }]);
  await eventually(() => kafka.unreadBy("rootline", 1)).toEqual([]);
});
