import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { committedMessages } from "../../../lib/sources/stream/kafka/messages.ts";
import { rootline } from "../../support/cli.ts";
import { folderWith } from "../../support/folder.ts";
import { KCAT, kafkaInterface, startKafka, startKafkaProxy } from "../../support/kafka.ts";
import { printed } from "../../support/printed.ts";
import { readSource } from "../../support/source.ts";
import { follow, nextBatch, numbers, open, storedPipeline } from "./support.ts";

async function topicWith(messages, options) {
  const kafka = await startKafka(options);
  await kafka.produce(messages);
  return kafka;
}

describe.skipIf(!KCAT)("a Kafka drain", () => {
  test("gives each message as it was sent, with its partition and offset, and counts tombstones", async () => {
    const kafka = await startKafka();
    await kafka.produce(['{"id":12345678901234567890.50}', null, Buffer.from([0xff, 0xfe])], { partition: 3 });
    const { items, batches, whole } = await readSource(kafkaInterface(kafka.port));
    expect(items).toMatchObject([
      { payload: { kind: "Json", text: '{"id":12345678901234567890.50}' }, position: { partition: 3, offset: "0" } },
      {
        payload: { bytes: Buffer.from([0xff, 0xfe]) },
        position: { offset: "2" },
        errors: [{ code: "INVALID_ENCODING" }],
      },
    ]);
    const source_details = { source_type: "stream/kafka", locator: "kafka://plant?group_id=rootline" };
    expect(batches.at(-1)).toMatchObject({
      filtered: 1,
      metadata: { content_type: "application/json", source_details },
    });
    expect(whole).toBe(false);
  });

  test("reads every partition of several brokers, in each compression", async () => {
    const kafka = await startKafka({ brokers: 3 });
    for (const [partition, codec] of ["gzip", "snappy", "lz4", "zstd"].entries()) {
      const padded = numbers(partition * 100, partition * 100 + 99).map((text) => text.padEnd(200));
      await kafka.produce(padded, { partition, codec });
    }
    const { texts, batches } = await readSource(kafkaInterface(kafka.port, { max_batch_records: 30 }));
    expect(texts.map((text) => text.trim()).sort((left, right) => left - right)).toEqual(numbers(0, 399));
    expect(Math.max(...batches.map(({ items }) => items.length))).toBe(30);
  });

  test("commits only the offsets of a batch that it is told to acknowledge", async () => {
    const kafka = await topicWith(numbers(0, 4));
    const batch = await nextBatch(await open(kafkaInterface(kafka.port, { max_batch_records: 2 })));
    expect(await kafka.unreadBy("rootline")).toEqual([0, 1, 2, 3, 4]);
    await batch.acknowledge();
    expect(await kafka.unreadBy("rootline")).toEqual([2, 3, 4]);
  });

  test("ends where the topic ended when it began", async () => {
    const kafka = await topicWith(numbers(0, 3));
    const texts = [];
    for await (const batch of await open(kafkaInterface(kafka.port, { max_batch_records: 2 }))) {
      await kafka.produce(["8", "9"]);
      texts.push(...batch.items.map(({ payload }) => payload.text));
      await batch.acknowledge();
    }
    expect(texts).toEqual(numbers(0, 3));
  });

  test("peeks at a sample and leaves no trace", async () => {
    const kafka = await topicWith(numbers(0, 4));
    const checkpoint_file = join(folderWith(), "at.json");
    const document = kafkaInterface(kafka.port, { max_batch_records: 2, start_offset: "latest", checkpoint_file });
    expect((await readSource(document, { mode: "peek" })).texts).toEqual(["0", "1"]);
    expect(await kafka.unreadBy("rootline")).toHaveLength(5);
    expect(() => readFileSync(checkpoint_file)).toThrow("ENOENT");
  });

  test("names a missing topic, and does not create it", async () => {
    const document = kafkaInterface((await startKafka()).port);
    await expect(readSource(document)).rejects.toThrow("Kafka has no topic named plant.");
    await expect(readSource(document)).rejects.toThrow("Kafka has no topic named plant.");
  });

  test("loses no batch when another consumer joins its group, and says what is wrong", async () => {
    const kafka = await topicWith(numbers(0, 4));
    const source = await open(kafkaInterface(kafka.port, { max_batch_records: 2 }));
    const { checkpoint, acknowledge } = await nextBatch(source);
    const member = spawn(KCAT, ["-b", kafka.addresses, "-G", "rootline", "plant"]);
    onTestFinished(() => member.kill("SIGKILL"));
    await printed(member, /rebalanced/);
    await expect(acknowledge()).rejects.toThrow("Another consumer is active in the Kafka group rootline.");
    const moved = await readSource(kafkaInterface(kafka.port, { group_id: "own" }), { checkpoint });
    expect(moved.texts).toEqual(numbers(2, 4));
  });

  test("runs from the command line, each message once", async () => {
    const kafka = await topicWith(['{"id":1}', "{broken", null]);
    const cwd = folderWith({
      "in.json": { name: "n", version: "v1", ...kafkaInterface(kafka.port) },
      "allow.json": { allowlist: [{ name: "n", version: "v1" }] },
    });
    const args = ["run", "--interface", "in.json", "--contract-registry", "allow.json", "--output", "out.jsonl"];
    expect((await rootline(args, { cwd })).stdout).toContain("records=1 | dead_letters=1");
    const letter = JSON.parse(readFileSync(join(cwd, "out.dlq.jsonl"), "utf8"));
    expect(letter).toMatchObject({
      reason_codes: ["INVALID_JSON"],
      metadata: { position: { partition: 0, offset: "1" } },
    });
    expect(await kafka.unreadBy("rootline")).toEqual([]);
  });
});

describe.skipIf(!KCAT)("where a Kafka read starts", () => {
  test("at the end with start_offset latest, and from there on the next run", async () => {
    const kafka = await topicWith(["0"]);
    const document = kafkaInterface(kafka.port, { start_offset: "latest" });
    expect((await readSource(document)).texts).toEqual([]);
    await kafka.produce(["1"], { partition: 1 });
    expect((await readSource(document)).texts).toEqual(["1"]);
  });

  test("where a checkpoint was set, and at the beginning once it was reset", async () => {
    const kafka = await topicWith(numbers(0, 4));
    const [document, pipeline] = [kafkaInterface(kafka.port, { start_offset: "latest" }), storedPipeline()];
    await readSource(document, pipeline);
    const checkpoint = { source: { topic: "plant", offsets: { 0: 2 } } };
    expect((await readSource(document, { ...pipeline, checkpoint })).texts).toEqual(["3", "4"]);
    expect((await readSource(document, pipeline)).texts).toEqual(numbers(0, 4));
  });

  test("after the offsets in ROOTSYS's checkpoint_file, which it rewrites in that format", async () => {
    const kafka = await topicWith(numbers(0, 4));
    const earlier = { group_id: "rootline", offsets: { 0: 2 }, topic: "plant", updated_at_unix_ms: 1 };
    const checkpoint_file = join(
      folderWith({ "at.json": Buffer.from(`\uFEFF${JSON.stringify(earlier)}\r\n`, "utf16le") }),
      "at.json",
    );
    expect((await readSource(kafkaInterface(kafka.port, { checkpoint_file }))).texts).toEqual(["3", "4"]);
    const text = readFileSync(checkpoint_file, "utf8");
    const { updated_at_unix_ms } = JSON.parse(text);
    const offsets = { 0: 4, 1: -1, 2: -1, 3: -1 };
    expect(text).toBe(`${JSON.stringify({ ...earlier, offsets, updated_at_unix_ms }, null, 2)}\n`);
  });

  test.for([
    ["{", "is not valid JSON at line 1"],
    ['{"topic":"plant","offsets":{"0":1.5}}', "has a problem"],
    ['{"topic":"other","offsets":{}}', "holds the offsets of the topic other, not of plant"],
  ])("nowhere, given the checkpoint_file %s", async ([text, problem]) => {
    const checkpoint_file = join(folderWith({ "at.json": text }), "at.json");
    const reading = readSource(kafkaInterface((await topicWith(["0"])).port, { checkpoint_file }));
    await expect(reading).rejects.toThrow(problem);
    expect(readFileSync(checkpoint_file, "utf8")).toBe(text);
  });

  test("at the oldest message, with the run incomplete, when others expired unread", async () => {
    const kafka = await topicWith(["0"]);
    const document = kafkaInterface(kafka.port, { format: "text" });
    await readSource(document);
    // The mock keeps 5 MiB of each partition.
    await kafka.produce(Array(8).fill("x".repeat(900_000)));
    const { items, incomplete } = await readSource(document);
    expect(incomplete).toContain(`deleted offsets 1 to ${items[0].position.offset - 1} of partition 0`);
    expect(items.at(-1).position.offset).toBe("8");
  });

  test("at the beginning of a partition that ends before the checkpoint", async () => {
    const kafka = await topicWith(["0"]);
    const checkpoint = { source: { topic: "plant", offsets: { 0: "9007199254740993" } } };
    const { texts, warnings } = await readSource(kafkaInterface(kafka.port), { checkpoint });
    expect(texts).toEqual(["0"]);
    expect(warnings).toMatchObject([
      { code: "STREAM_RESTARTED", message: expect.stringContaining("9007199254740993") },
    ]);
  });
});

describe.skipIf(!KCAT)("a continuous Kafka read", () => {
  test.for(["cut", "halfClose"])("loses and repeats nothing after a %s", async (fault) => {
    const kafka = await topicWith(["1"]);
    const proxy = await startKafkaProxy(kafka);
    const { seen, until, stop } = await follow(kafkaInterface(proxy.port));
    await kafka.produce(["2"], { partition: 1 });
    await until(() => seen.texts).toEqual(["1", "2"]);
    proxy[fault]();
    await kafka.produce(numbers(3, 5));
    await until(() => seen.texts).toEqual(numbers(1, 5));
    expect(seen.warnings).toMatchObject([{ code: "STREAM_RECONNECTING" }]);
    await stop();
    await expect.poll(proxy.connections).toBe(0);
  });
});

describe("a fetch's record batches", () => {
  const batch = (firstOffset, producerId, attributes, records, lastOffsetDelta = records.length - 1) => ({
    magic: 2,
    firstOffset,
    producerId,
    attributes,
    lastOffsetDelta,
    records: records.map((record, offsetDelta) => ({ offsetDelta, ...record })),
  });
  const written = (offset, producer, ...values) =>
    batch(
      offset,
      producer,
      16,
      values.map((value) => ({ value })),
    );
  const marker = (offset, producer, type) => batch(offset, producer, 48, [{ key: Buffer.from([0, 0, 0, type]) }]);

  test("give no marker and nothing of an aborted transaction", () => {
    const records = [
      written(0n, 1n, "aborted", "aborted"),
      written(2n, 2n, "a"),
      marker(3n, 1n, 0),
      marker(4n, 2n, 1),
      written(5n, 1n, "b"),
      marker(6n, 1n, 1),
      written(7n, 1n, "aborted"),
    ];
    const abortedTransactions = [7n, 0n].map((firstOffset) => ({ producerId: 1n, firstOffset }));
    expect(committedMessages({ records, abortedTransactions }, 0n)).toEqual({
      messages: [
        { offset: 2n, value: "a" },
        { offset: 5n, value: "b" },
      ],
      next: 8n,
    });
  });

  test("are entered at the offset asked for, and passed where compaction emptied their end", () => {
    const records = [batch(10n, -1n, 0, [{ value: "read before" }, { value: "new" }], 7)];
    const fetched = committedMessages({ records, abortedTransactions: null }, 11n);
    expect(fetched).toEqual({ messages: [{ offset: 11n, value: "new" }], next: 18n });
  });
});
