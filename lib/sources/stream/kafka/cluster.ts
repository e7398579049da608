import type { Broker, fetchV11, metadataV7, offsetCommitV7 } from "@platformatic/kafka";
import { RootlineError } from "../../../base/errors.ts";
import { mostTelling } from "../../../base/most-telling.ts";
import { TransientError } from "../../../base/retry.ts";
import { BATCH_BYTES, type SourceContext } from "../../source.ts";
import type { KafkaSettings } from "../settings.ts";
import { BrokerLink } from "./broker.ts";
import { kafka } from "./client.ts";
import { missingTopic } from "./errors.ts";
import type { Offsets } from "./offsets.ts";

const READ_UNCOMMITTED = 0;
const READ_COMMITTED = 1;
const MAX_WAIT_MS = 10_000;

/** What to ask ListOffsets for. `stable` is the end, short of any transaction that is still open. */
const BOUNDS = {
  first: { timestamp: -2n, isolation: READ_UNCOMMITTED },
  end: { timestamp: -1n, isolation: READ_UNCOMMITTED },
  stable: { timestamp: -1n, isolation: READ_COMMITTED },
};

/** A broker and the partitions that it leads. */
export interface Leader {
  link: BrokerLink;
  partitions: number[];
}

function parseBootstrap(text: string, index: number): Broker {
  const broker = kafka.parseBroker(text.trim().replace(/^\w+:\/\//, ""));
  if (/^[^\s,/@]+$/.test(broker.host) && Number.isInteger(broker.port) && broker.port > 0 && broker.port < 65_536) {
    return broker;
  }
  const message = `Entry ${index + 1} of brokers is not an address. Write one like kafka-1:9092 in each entry.`;
  throw new RootlineError("KAFKA_BROKER_INVALID", message, { kind: "invalid" });
}

/**
 * The requests of a consumer that assigns itself every partition of one topic. It commits offsets under the group's
 * name but never joins the group, so there is no rebalance to lose a batch in, and no heartbeat for a slow commit to miss.
 */
export class Cluster implements Disposable {
  private readonly settings: KafkaSettings;
  private readonly context: SourceContext;
  private readonly links: BrokerLink[] = [];
  private bootstrapLink: BrokerLink | undefined;
  private coordinatorLink: BrokerLink | undefined;

  constructor(settings: KafkaSettings, context: SourceContext) {
    this.settings = settings;
    this.context = context;
  }

  async partitionCount(): Promise<number> {
    return (await this.describe()).partitions.length;
  }

  /** Connects to each leader. These connections serve nothing else, because a broker answers requests in order. */
  async leaders(): Promise<Leader[]> {
    const { brokers, partitions } = await this.describe();
    const leaders: Leader[] = [];
    for (const [id, led] of Map.groupBy(partitions, ({ leaderId }) => leaderId)) {
      const broker = brokers.find(({ nodeId }) => nodeId === id);
      if (!broker) {
        const message = `A partition of the Kafka topic ${this.settings.topic} has no leader. Check the brokers.`;
        throw new TransientError("KAFKA_NO_LEADER", message);
      }
      leaders.push({ link: await this.connect(broker), partitions: led.map(({ partitionIndex }) => partitionIndex) });
    }
    return leaders;
  }

  async bounds(leaders: Leader[], which: keyof typeof BOUNDS): Promise<Offsets> {
    const { timestamp, isolation } = BOUNDS[which];
    const answers = await Promise.all(
      leaders.map((leader) => {
        const partitions = leader.partitions.map((index) => ({
          partitionIndex: index,
          currentLeaderEpoch: -1,
          timestamp,
        }));
        return leader.link.send([kafka.listOffsetsV2], [-1, isolation, [{ name: this.settings.topic, partitions }]]);
      }),
    );
    const partitions = answers.flatMap(({ topics }) => topics[0]?.partitions ?? []);
    return new Map(partitions.map(({ partitionIndex, offset }) => [partitionIndex, offset]));
  }

  /** A broker always sends its first record batch, even one over the limits. */
  async fetch(link: BrokerLink, from: Offsets): Promise<fetchV11.FetchResponsePartition[]> {
    const partitions = Array.from(from, ([partition, fetchOffset]) => ({
      partition,
      fetchOffset,
      currentLeaderEpoch: -1,
      lastFetchedEpoch: -1,
      partitionMaxBytes: BATCH_BYTES / 2,
    }));
    const { topic, poll_timeout_ms } = this.settings;
    const topics = [{ topicId: topic, partitions }];
    const waitMs = Math.min(poll_timeout_ms, MAX_WAIT_MS);
    const request: fetchV11.FetchRequest = [waitMs, 1, BATCH_BYTES, READ_COMMITTED, 0, -1, topics, [], ""];
    return (await link.send([kafka.fetchV11, kafka.fetchV10], request)).responses[0]?.partitions ?? [];
  }

  async committed(partitionIndexes: number[]): Promise<Offsets> {
    const { topic, group_id } = this.settings;
    const group = { groupId: group_id, topics: [{ name: topic, partitionIndexes }] };
    const { topics } = await (await this.findCoordinator()).send(
      [kafka.offsetFetchV5, kafka.offsetFetchV3],
      [[group], false],
    );
    const known = topics[0]?.partitions.filter(({ committedOffset }) => committedOffset >= 0n) ?? [];
    return new Map(known.map(({ partitionIndex, committedOffset }) => [partitionIndex, committedOffset]));
  }

  /** Generation -1 marks a commit from outside the group, which a broker takes only while the group has no members. */
  async commit(offsets: Offsets, signal: AbortSignal): Promise<void> {
    const { topic, group_id } = this.settings;
    const partitions = Array.from(offsets, ([partitionIndex, committedOffset]) => ({
      partitionIndex,
      committedOffset,
      committedLeaderEpoch: -1,
      committedMetadata: "",
    }));
    const request: offsetCommitV7.OffsetCommitRequest = [group_id, -1, "", null, [{ name: topic, partitions }]];
    await (await this.findCoordinator()).send([kafka.offsetCommitV7, kafka.offsetCommitV3], request, signal);
  }

  [Symbol.dispose](): void {
    for (const link of this.links) link.close();
  }

  private async describe(): Promise<{
    brokers: metadataV7.MetadataResponseBroker[];
    partitions: metadataV7.MetadataResponsePartition[];
  }> {
    const { topic } = this.settings;
    const link = await this.bootstrap();
    // The old version creates a topic that it is asked about, so it is asked about all of them.
    const asked = link.offers(kafka.metadataV7.api) ? [topic] : null;
    const { brokers, topics } = await link
      .send([kafka.metadataV7, kafka.metadataV2], [asked, false, false])
      .catch((error) => {
        const isMissing = kafka.findErrorBy(error.cause, "apiId", "UNKNOWN_TOPIC_OR_PARTITION");
        throw isMissing ? missingTopic(topic) : error;
      });
    const partitions = topics.find(({ name }) => name === topic)?.partitions;
    if (!partitions) throw missingTopic(topic);
    return { brokers, partitions };
  }

  private async bootstrap(): Promise<BrokerLink> {
    const failures: unknown[] = [];
    for (const broker of this.settings.brokers.map(parseBootstrap)) {
      try {
        this.bootstrapLink ??= await this.connect(broker);
        return this.bootstrapLink;
      } catch (error) {
        this.context.signal.throwIfAborted();
        failures.push(error);
      }
    }
    throw mostTelling(failures);
  }

  async findCoordinator(): Promise<BrokerLink> {
    if (this.coordinatorLink) return this.coordinatorLink;
    const link = await this.bootstrap();
    const { coordinators } = await link.send(
      [kafka.findCoordinatorV2, kafka.findCoordinatorV1],
      [0, [this.settings.group_id]],
    );
    this.coordinatorLink = await this.connect(coordinators[0] as Broker);
    return this.coordinatorLink;
  }

  private connect(broker: Broker): Promise<BrokerLink> {
    const link = new BrokerLink(broker, this.settings, this.context);
    this.links.push(link);
    return link.open();
  }
}
