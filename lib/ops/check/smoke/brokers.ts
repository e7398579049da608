import type { JetStreamClient, JetStreamManager } from "nats";
import { describeError, errorCode } from "../../../base/errors.ts";
import { UNLIMITED_REACH } from "../../../base/reach.ts";
import { connectNats } from "../../../clients/nats/connect.ts";
import { natsError } from "../../../clients/nats/errors.ts";
import { failure } from "../result.ts";
import { type Bench, type Dataset, events, expectLoad, expectRun, payloadsOf, strictInterface } from "./bench.ts";

const MESSAGES_AT_ONCE = 500;
const TIMEOUT_MS = 10_000;
const NATS_STREAM_NOT_FOUND = 10_059;

function* inParts(data: Dataset): Generator<Buffer[]> {
  const payloads = payloadsOf(data);
  while (payloads.length > 0) yield payloads.splice(0, MESSAGES_AT_ONCE).map((payload) => Buffer.from(payload));
}

/** A second run must find nothing, since the first has saved its place. */
async function expectDrained(bench: Bench, source: string, settings: object, data: Dataset): Promise<string> {
  const driver = { kind: "stream", stream: { source, [source]: settings } };
  const seen = await expectLoad(bench, source, strictInterface(source, driver, "/event_id"), data);
  await expectRun(bench, source, 2, {});
  return `${seen}, and none again on a second run.`;
}

async function withJetStream(
  url: string,
  work: (manager: JetStreamManager, client: JetStreamClient) => Promise<unknown>,
): Promise<void> {
  using link = await connectNats({ servers: [url] }, UNLIMITED_REACH, new AbortController().signal);
  const options = { timeout: TIMEOUT_MS };
  try {
    await work(await link.client.jetstreamManager(options), link.client.jetstream(options));
  } catch (error) {
    throw natsError(link.server, error);
  }
}

export async function checkNats(bench: Bench, url: string, onCreate: () => void): Promise<string> {
  const { scratchName: stream, signal } = bench;
  const data = events("nats", bench.settings.COMPLEX_STREAM_RECORD_COUNT);
  await withJetStream(url, async (manager, client) => {
    onCreate();
    await manager.streams.add({ name: stream, subjects: [stream] });
    for (const part of inParts(data))
      if (!signal.aborted) await Promise.all(part.map((message) => client.publish(stream, message)));
  });
  return expectDrained(bench, "nats", { servers: [url], stream, durable: stream }, data);
}

export function removeStream(url: string, name: string): Promise<void> {
  return withJetStream(url, ({ streams }) =>
    streams.delete(name).catch((error: { api_error?: { err_code?: number } }) => {
      if (error.api_error?.err_code !== NATS_STREAM_NOT_FOUND) throw error;
    }),
  );
}

/** The client wraps a cause once for each attempt and each broker. */
function innermost(error: unknown): unknown {
  const inner = error instanceof AggregateError ? error.errors.at(-1) : (error as Error).cause;
  return inner ? innermost(inner) : error;
}

function unless(isHarmless: (cause: unknown) => boolean): (error: unknown) => void {
  return (error) => {
    const cause = innermost(error);
    if (!isHarmless(cause))
      throw failure(`Kafka failed: ${describeError(cause).replace(/\.$/, "")}. Check the brokers.`);
  };
}

function kafkaOptions(brokers: string): {
  clientId: string;
  bootstrapBrokers: string[];
  retries: number;
  timeout: number;
} {
  const bootstrapBrokers = brokers.split(",").map((broker) => broker.trim());
  return { clientId: "rootline", bootstrapBrokers, retries: 3, timeout: TIMEOUT_MS };
}

export async function checkKafka(bench: Bench, brokers: string, onCreate: () => void): Promise<string> {
  const { kafka } = await import("../../../sources/stream/kafka/client.ts");
  const { scratchName: topic, signal } = bench;
  const data = events("kafka", bench.settings.COMPLEX_STREAM_RECORD_COUNT);
  const options = kafkaOptions(brokers);
  const [admin, producer] = [new kafka.Admin(options), new kafka.Producer({ ...options, autocreateTopics: true })];
  try {
    // A broker that cannot be asked for a topic may still make it on the first message.
    await admin
      .createTopics({ topics: [topic], partitions: 2, replicas: -1 })
      .catch(unless((cause) => errorCode(cause) === "PLT_KFK_UNSUPPORTED_API"));
    onCreate();
    for (const part of inParts(data)) {
      signal.throwIfAborted();
      await producer.send({ messages: part.map((value) => ({ topic, value })) }).catch(unless(() => false));
    }
  } finally {
    await Promise.allSettled([admin.close(), producer.close()]);
  }
  const place = { brokers: options.bootstrapBrokers, topic, group_id: topic };
  return expectDrained(bench, "kafka", { ...place, mode: "live", format: "json", start_offset: "earliest" }, data);
}

/** The group's offsets go with the topic, and the broker then drops the empty group. */
export async function removeTopic(brokers: string, name: string): Promise<void> {
  const { kafka } = await import("../../../sources/stream/kafka/client.ts");
  const admin = new kafka.Admin(kafkaOptions(brokers));
  await admin
    .deleteTopics({ topics: [name] })
    .catch(unless((cause) => (cause as { apiId?: string }).apiId === "UNKNOWN_TOPIC_OR_PARTITION"))
    .finally(() => admin.close());
}
