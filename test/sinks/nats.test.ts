import { expect, test } from "vitest";
import { retrySetAside } from "../../lib/ops/sinks/set-aside.ts";
import { testSink } from "../../lib/ops/sinks/test.ts";
import { startNats } from "../support/nats.ts";
import { numbered, sinkFor, useSinkSession } from "../support/sinks.ts";
import { filePipeline, runnerFor } from "../support/store.ts";
import { startProxy } from "../support/tcp-proxy.ts";

const session = useSinkSession();
const PATIENT = { timeout: 40_000 };

function natsSink(lots, { url }, settings = {}) {
  return sinkFor(session, lots, { kind: "nats", servers: [url], subject: "out.{pipeline}", ...settings });
}

async function stored({ client, manager }) {
  const total = (await manager.streams.info("out")).state.messages;
  const messages = [];
  const consumer = await client.jetstream().consumers.get("out");
  for await (const message of await consumer.fetch({ max_messages: total })) messages.push(message.json());
  return messages;
}

test("core NATS gets each version in order, with its digits, and a deletion as such", async () => {
  const nats = await startNats();
  const received = [];
  nats.client.subscribe("out.>", { callback: (_, message) => received.push(message) });
  await nats.client.flush();
  const lots = await filePipeline(session, { detect_deletes: true }, { name: "lots 2.0" });
  await lots.load('{"id":1,"n":12345678901234567890.10}\n{"id":2}\n');
  await lots.load('{"id":1,"n":2}\n');
  const sink = await natsSink(lots, nats);

  expect(await sink.deliver()).toMatchObject({ status: "caught_up", lag: 0, delivered: 4, lastError: null });
  await expect.poll(() => received.length).toBe(4);
  const messages = received.map((message) => message.json());
  expect(messages.map(({ seq, record_id, change }) => `${seq} ${record_id} ${change}`)).toEqual([
    "1 1 new",
    "2 2 new",
    "3 1 changed",
    "4 2 deleted",
  ]);
  expect(received[0].subject).toBe("out.lots_2_0");
  expect(received[0].string()).toContain('"data":{"id":1,"n":12345678901234567890.10}');
  expect(received[0].headers.get("Nats-Msg-Id")).toBe(messages[0].version_id);
  expect(messages[3].payload).toBeNull();
});

test("a subject that the user may not publish to fails the sink, and the password stays hidden", async () => {
  const config =
    'authorization { users: [{ user: u, password: "hunter2-hunter2", permissions: { publish: "ok.>" } }] }';
  const nats = await startNats({ config, login: { user: "u", pass: "hunter2-hunter2" } });
  const lots = await filePipeline(session);
  await lots.load(numbered(3));
  const state = await (await natsSink(lots, nats, { username: "u", password: "hunter2-hunter2" })).deliver();
  expect(state).toMatchObject({ status: "failing", lag: 3, lastError: { code: "PERMISSION_DENIED" } });
  expect(JSON.stringify(state)).not.toContain("hunter2");
});

test("a missing stream is named, and the sink catches up once it is there", async () => {
  const nats = await startNats();
  const lots = await filePipeline(session);
  await lots.load(numbered(3));
  const sink = await natsSink(lots, nats, { jetstream: true });
  await expect(sink.call(testSink)).rejects.toThrow("no JetStream stream that takes the subject out.lots");
  expect(await sink.deliver()).toMatchObject({ status: "failing", lastError: { code: "NATS_STREAM_MISSING" } });

  await nats.addStream("out");
  expect((await sink.call(testSink)).message).toContain("the stream out");
  expect(await sink.deliver()).toMatchObject({ status: "caught_up", delivered: 3 });
});

test("messages too large for the server or the stream are set aside, and can be retried", async () => {
  const nats = await startNats({ config: "jetstream {}\nmax_payload: 8192" });
  await nats.addStream("out", { max_msg_size: 2000 });
  const lots = await filePipeline(session);
  await lots.load([{ id: 1 }, { id: 2, text: "x".repeat(3000) }, { id: 3, text: "x".repeat(9000) }, { id: 4 }]);
  const sink = await natsSink(lots, nats, { jetstream: true, max_refusals: 1 });
  expect(await sink.deliver()).toMatchObject({ status: "caught_up", delivered: 2, setAside: 2 });
  expect((await sink.setAside()).map(({ error }) => error.message)).toEqual([
    expect.stringContaining("max_payload"),
    expect.stringContaining("max_msg_size"),
  ]);

  await nats.manager.streams.update("out", { max_msg_size: -1 });
  await sink.call(retrySetAside);
  expect(await sink.deliver()).toMatchObject({ delivered: 3, setAside: 1 });
  expect((await stored(nats)).map(({ record_id }) => record_id)).toEqual(["1", "4", "2"]);
});

test("a version that a full stream turns away is not passed by a smaller, newer one", async () => {
  const nats = await startNats();
  await nats.addStream("out", { max_bytes: 2000, discard: "new" });
  const lots = await filePipeline(session);
  await lots.load([{ id: 1, text: "x".repeat(3000) }]);
  await lots.load([{ id: 1 }]);
  const sink = await natsSink(lots, nats, { jetstream: true });
  expect(await sink.deliver()).toMatchObject({ status: "failing", lag: 2 });
  await nats.manager.streams.update("out", { max_bytes: -1 });
  await sink.deliver();
  expect((await stored(nats)).map(({ seq }) => seq)).toEqual([1, 2]);
});

test("with two runners and the server stopped in mid-delivery, the stream has each version once, in order", async () => {
  const nats = await startNats();
  await nats.addStream("out");
  let [bytes, stopped] = [0, undefined];
  const { port } = await startProxy(nats.port, {
    relay(client, server) {
      client.pipe(server).pipe(client);
      client.on("data", (chunk) => {
        bytes += chunk.length;
        if (bytes > 200_000) stopped ??= nats.stop();
      });
    },
  });
  const lots = await filePipeline(session);
  await lots.load(numbered(3000));
  const sink = await natsSink(lots, { url: `127.0.0.1:${port}` }, { jetstream: true, batch_size: 100 });
  await Promise.all([runnerFor(session), runnerFor(session)]);

  await expect.poll(sink.status, PATIENT).toMatchObject({ status: "failing" });
  await stopped;
  expect((await sink.status()).lag).toSatisfy((lag) => lag > 0 && lag < 3000);
  await nats.start();
  await expect.poll(sink.status, PATIENT).toMatchObject({ status: "caught_up", delivered: 3000 });
  expect((await stored(nats)).map(({ seq }) => seq)).toEqual(numbered(3000).map(({ id }) => id));
});
