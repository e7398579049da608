import { headers } from "nats";
import { describe, expect, test } from "vitest";
import { NATS_SERVER, natsInterface, startNats } from "../../support/nats.ts";
import { readSource } from "../../support/source.ts";
import { startProxy } from "../../support/tcp-proxy.ts";
import { follow, nextBatch, numbers, open, storedPipeline } from "./support.ts";

async function streamWith(messages, settings, server) {
  const nats = await startNats(server);
  await nats.addStream("plant", settings);
  await nats.publish("plant.a", messages);
  return { ...nats, consumer: () => nats.manager.consumers.info("plant", "rootline") };
}

const codes = ({ warnings }) => warnings.map(({ code }) => code);

describe.skipIf(!NATS_SERVER)("a NATS drain", () => {
  test("gives each message as it was sent, with its sequence and subject", async () => {
    const nats = await streamWith(['{"id":12345678901234567890.50}', '\uFEFF"é"', Buffer.from([0xff, 0xfe])]);
    const { items, batches, whole } = await readSource(natsInterface(nats.port));
    expect(items).toMatchObject([
      {
        payload: { kind: "Json", text: '{"id":12345678901234567890.50}' },
        position: { sequence: "1", subject: "plant.a" },
      },
      { payload: { text: '"é"' } },
      { payload: { bytes: Buffer.from([0xff, 0xfe]) }, errors: [{ code: "INVALID_ENCODING" }] },
    ]);
    const source_details = { source_type: "stream/nats", locator: "nats://plant?durable=rootline" };
    expect(batches[0].metadata).toEqual({ content_type: "application/json", filename: null, source_details });
    expect(whole).toBe(false);
  });

  test("counts a deleted key as filtered", async () => {
    const nats = await streamWith(["1"]);
    const deletion = headers();
    deletion.set("KV-Operation", "DEL");
    await nats.publish("plant.a", [""], { headers: deletion });
    const { texts, batches } = await readSource(natsInterface(nats.port));
    expect([texts, batches.at(-1).filtered]).toEqual([["1"], 1]);
  });

  test("acknowledges nothing until it is told to", async () => {
    const nats = await streamWith(numbers(1, 3));
    const batch = await nextBatch(await open(natsInterface(nats.port)));
    expect(await nats.consumer()).toMatchObject({ num_ack_pending: 3 });
    await batch.acknowledge();
    expect(await nats.consumer()).toMatchObject({ num_ack_pending: 0, ack_floor: { stream_seq: 3 } });
  });

  test("ends where the stream ended when it began", async () => {
    const nats = await streamWith(numbers(1, 5));
    const texts = [];
    for await (const batch of await open(natsInterface(nats.port, { max_batch_records: 2 }))) {
      await nats.publish("plant.a", numbers(90, 99));
      texts.push(...batch.items.map(({ payload }) => payload.text));
      await batch.acknowledge();
    }
    expect(texts).toEqual(numbers(1, 5));
  });

  test("caps a batch by bytes, and still reads a message that is larger than the cap", async () => {
    const sizes = [900_000, 900_000, 900_000, 3_000_000, 10];
    const server = { config: "jetstream {}\nmax_payload: 4MB" };
    const nats = await streamWith(
      sizes.map((size) => "x".repeat(size)),
      {},
      server,
    );
    const { batches, warnings } = await readSource(natsInterface(nats.port, { format: "text" }));
    const lengths = batches.slice(1).map(({ items }) => items.map(({ payload }) => payload.text.length));
    expect(lengths).toEqual([[900_000, 900_000], [900_000], [3_000_000], [10]]);
    expect(warnings).toEqual([]);
  });

  test("reads one subject, and keeps its consumer from run to run", async () => {
    const nats = await streamWith(["1"]);
    await nats.publish("plant.b", ["2"]);
    const document = natsInterface(nats.port, { subject: "plant.a" });
    const first = await readSource(document);
    const { created } = await nats.consumer();
    await nats.publish("plant.a", ["3"]);
    await nats.publish("plant.b", ["4"]);
    const second = await readSource(document, { checkpoint: first.checkpoint });
    expect([first.texts, second.texts]).toEqual([["1"], ["3"]]);
    expect(await nats.consumer()).toMatchObject({ created });
  });

  test("reads through a consumer that was set up beforehand, within its limits", async () => {
    const nats = await streamWith(numbers(1, 7));
    const limits = { max_ack_pending: 3, max_batch: 2, max_expires: 500_000_000 };
    await nats.manager.consumers.add("plant", { durable_name: "rootline", ack_policy: "all", ...limits });
    expect((await readSource(natsInterface(nats.port))).texts).toEqual(numbers(1, 7));
  });

  test("reads the last messages even if another reader took them from its consumer", async () => {
    const nats = await streamWith(numbers(1, 3));
    const source = await open(natsInterface(nats.port, { max_batch_records: 2 }));
    await (await nextBatch(source)).acknowledge();
    await (await (await nats.client.jetstream().consumers.get("plant", "rootline")).next()).ackAck();
    expect((await nextBatch(source)).texts).toEqual(["3"]);
  });

  test("peeks at a sample without creating a consumer", async () => {
    const nats = await streamWith(numbers(1, 9), { retention: "workqueue" });
    const { texts } = await readSource(natsInterface(nats.port, { max_batch_records: 4 }), { mode: "peek" });
    expect(texts).toEqual(numbers(1, 4));
    expect((await nats.manager.streams.info("plant")).state).toMatchObject({ consumer_count: 0, messages: 9 });
  });

  test.for([
    [{ ack_policy: "explicit", deliver_subject: "elsewhere" }, "is a push consumer"],
    [{ ack_policy: "explicit", filter_subject: "plant.b" }, "reads the subject plant.b"],
  ])("leaves alone a consumer that was made for something else: %j", async ([config, fault]) => {
    const nats = await streamWith(["1"]);
    const { created } = await nats.manager.consumers.add("plant", { durable_name: "rootline", ...config });
    await expect(readSource(natsInterface(nats.port))).rejects.toThrow(`The NATS consumer rootline ${fault}`);
    expect(await nats.consumer()).toMatchObject({ created });
  });
});

describe.skipIf(!NATS_SERVER)("where a NATS read starts", () => {
  test("at the end with start_offset latest, and from there on the next run", async () => {
    const nats = await streamWith(["1"]);
    const document = natsInterface(nats.port, { start_offset: "latest" });
    expect((await readSource(document)).texts).toEqual([]);
    await nats.publish("plant.a", ["2"]);
    expect((await readSource(document)).texts).toEqual(["2"]);
  });

  describe.for(["limits", "interest", "workqueue"])("with %s retention", (retention) => {
    async function crashInSecondBatch() {
      const nats = await streamWith([], { retention });
      const document = natsInterface(nats.port, { max_batch_records: 2 });
      await readSource(document);
      await nats.publish("plant.a", numbers(1, 7));
      const source = await open(document);
      await (await nextBatch(source)).acknowledge();
      const { checkpoint } = await nextBatch(source);
      await source.return({ whole: false });
      return { nats, document, checkpoint };
    }

    test("at a batch that was never committed, in order and with no checkpoint", async () => {
      const { nats, document } = await crashInSecondBatch();
      expect((await readSource(document)).texts).toEqual(numbers(3, 7));
      expect((await nats.manager.streams.info("plant")).state.consumer_count).toBe(1);
    });

    test("after a batch that was committed but not acknowledged", async () => {
      const { nats, document, checkpoint } = await crashInSecondBatch();
      expect((await readSource(document, { checkpoint })).texts).toEqual(numbers(5, 7));
      expect(await nats.consumer()).toMatchObject({ num_ack_pending: 0, num_pending: 0 });
      const { state } = await nats.manager.streams.info("plant");
      expect(state.messages).toBe(retention === "limits" ? 7 : 0);
    });
  });

  test("where a checkpoint was set, and at the beginning once it was reset", async () => {
    const nats = await streamWith(numbers(1, 5));
    const [document, pipeline] = [natsInterface(nats.port), storedPipeline()];
    await readSource(document, pipeline);
    const checkpoint = { source: { stream: "plant", sequence: 3 } };
    expect((await readSource(document, { ...pipeline, checkpoint })).texts).toEqual(["4", "5"]);
    expect((await readSource(document, pipeline)).texts).toEqual(numbers(1, 5));
  });

  test("at the oldest message, with the run incomplete, when others expired unread", async () => {
    const nats = await streamWith(["1"], { max_msgs: 2 });
    const { checkpoint } = await readSource(natsInterface(nats.port));
    await nats.publish("plant.a", numbers(2, 6));
    const read = await readSource(natsInterface(nats.port), { checkpoint });
    expect(read).toMatchObject({ texts: ["5", "6"], incomplete: expect.stringContaining("sequences 2 to 4") });
  });

  test("at the beginning of a stream that was created again", async () => {
    const nats = await streamWith(["1", "2"]);
    const { checkpoint } = await readSource(natsInterface(nats.port));
    await nats.manager.streams.delete("plant");
    await nats.addStream("plant");
    await nats.publish("plant.a", numbers(3, 6));
    const read = await readSource(natsInterface(nats.port), { checkpoint });
    expect([read.texts, codes(read)]).toEqual([numbers(3, 6), ["STREAM_RESTARTED"]]);
  });
});

describe.skipIf(!NATS_SERVER)("a continuous NATS read", () => {
  test.for([
    [
      "its consumer is deleted while the connection stays up",
      ({ nats }) => nats.manager.consumers.delete("plant", "rootline"),
    ],
    ["the connection is cut", ({ proxy }) => proxy.cut()],
    ["the connection is half closed", ({ proxy }) => proxy.halfClose()],
    ["the connection goes silent", ({ proxy }) => [proxy.stall(), proxy.restore()]],
    ["the server is killed and started again", ({ nats }) => nats.stop("SIGKILL").then(nats.start)],
  ])("loses and repeats nothing when %s", async ([, disturb]) => {
    const nats = await streamWith(["1"]);
    const proxy = await startProxy(nats.port);
    const { seen, until, stop } = await follow(natsInterface(proxy.port));
    await nats.publish("plant.a", ["2"]);
    await until(() => seen.texts).toEqual(["1", "2"]);
    await disturb({ nats, proxy });
    await nats.publish("plant.a", numbers(3, 5));
    await until(() => seen.texts).toEqual(numbers(1, 5));
    expect(codes(seen)).toContain("STREAM_RECONNECTING");
    await stop();
    await expect.poll(proxy.connections).toBe(0);
  });

  test("takes back messages that another reader pulled from its consumer", async () => {
    const nats = await streamWith(numbers(1, 4));
    const source = await open(natsInterface(nats.port, { max_batch_records: 2 }), { mode: "follow" });
    await (await nextBatch(source)).acknowledge();
    (await (await nats.client.jetstream().consumers.get("plant", "rootline")).next()).ack();
    await nats.client.flush();
    expect((await nextBatch(source)).texts).toEqual(["3", "4"]);
  });

  test("goes on when the connection is lost between a commit and its acknowledgement", async () => {
    const nats = await streamWith(numbers(1, 4));
    const proxy = await startProxy(nats.port);
    const source = await open(natsInterface(proxy.port, { max_batch_records: 2 }), { mode: "follow" });
    const batch = await nextBatch(source);
    proxy.cut();
    await batch.acknowledge();
    expect((await nextBatch(source)).texts).toEqual(["3", "4"]);
  });
});
