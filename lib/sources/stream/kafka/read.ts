import type { fetchV11 } from "@platformatic/kafka";
import type { Issue } from "../../../base/errors.ts";
import { TransientError } from "../../../base/retry.ts";
import type { Item, Metadata } from "../../../record/item.ts";
import { BATCH_BYTES, type Batch, type Source, type SourceContext } from "../../source.ts";
import { messageItem, messageMetadata } from "../message.ts";
import { reconnecting, withGrace } from "../sessions.ts";
import type { KafkaSettings } from "../settings.ts";
import { REQUEST_TIMEOUT_MS } from "./broker.ts";
import { Cluster, type Leader } from "./cluster.ts";
import { fetches } from "./fetches.ts";
import { committedMessages } from "./messages.ts";
import { type Offsets, toCheckpoint, writeCheckpointFile } from "./offsets.ts";
import { startOffsets, withinBounds } from "./start.ts";

/** How often a continuous read looks for partitions that were added. */
const DESCRIBE_EVERY_MS = 30_000;

type Batches = AsyncGenerator<Batch, void, void>;

/** One read of a topic. Its position outlives each connection. */
class TopicRead {
  private readonly settings: KafkaSettings;
  private readonly context: SourceContext;
  private readonly metadata: Metadata;
  private next: Offsets = new Map();
  /** Where the topic ended when a drain or a peek began. */
  private stop: Offsets | undefined;

  constructor(settings: KafkaSettings, context: SourceContext) {
    this.settings = settings;
    this.context = context;
    const locator = `kafka://${settings.topic}?group_id=${settings.group_id}`;
    this.metadata = messageMetadata(settings.format, "stream/kafka", locator);
  }

  async *session(lose: (issue: Issue) => void): Batches {
    const { settings, context } = this;
    using cluster = new Cluster(settings, context);
    const leaders = await cluster.leaders();
    const bounds = {
      first: await cluster.bounds(leaders, "first"),
      stable: await cluster.bounds(leaders, "stable"),
      end: await cluster.bounds(leaders, "end"),
    };
    const wanted = this.next.size > 0 ? this.next : await startOffsets(cluster, settings, context, bounds);
    this.next = withinBounds(wanted, bounds, { lose, warn: context.warn });
    if (context.mode !== "follow") {
      const earlier = this.stop ?? bounds.stable;
      // A log that was cut back in mid-read will never reach its earlier end.
      this.stop = new Map(Array.from(bounds.stable, ([index, end]) => [index, least(earlier.get(index) ?? 0n, end)]));
    }
    if (context.mode === "peek") return yield* this.sample(cluster, leaders);
    await cluster.findCoordinator();
    yield this.batch(cluster, [], 0);
    yield* this.consume(cluster, leaders);
  }

  private async *sample(cluster: Cluster, leaders: Leader[]): Batches {
    let room = this.settings.max_batch_records;
    for await (const { items } of this.consume(cluster, leaders)) {
      yield { metadata: this.metadata, items: items.slice(0, room) };
      room -= items.length;
      if (room <= 0) return;
    }
  }

  /** Ends at `stop`, or when the topic has gained partitions, which the next session then takes up. */
  private async *consume(cluster: Cluster, leaders: Leader[]): Batches {
    let describedAt = performance.now();
    let advancedAt = performance.now();
    for await (const answer of fetches(cluster, leaders, (partitions) => this.unread(partitions))) {
      for (const batch of this.batches(cluster, answer)) {
        yield batch;
        advancedAt = performance.now();
      }
      if (this.stop && performance.now() - advancedAt > REQUEST_TIMEOUT_MS) {
        const message = `Kafka reports unread offsets in the topic ${this.settings.topic}, but sends no messages. Check the brokers and their quotas.`;
        throw new TransientError("TIMED_OUT", message);
      }
      if (!this.stop && performance.now() - describedAt > DESCRIBE_EVERY_MS) {
        if ((await cluster.partitionCount()) !== this.next.size) return;
        // A broker closes a connection that stays idle, as the coordinator's does on a quiet topic.
        await cluster.committed([0]);
        describedAt = performance.now();
      }
    }
  }

  private unread(partitions: number[]): Offsets {
    const offsets = partitions.map((partition) => [partition, this.next.get(partition) ?? 0n] as const);
    return new Map(offsets.filter(([partition, offset]) => !this.isPastStop(partition, offset)));
  }

  private isPastStop(partition: number, offset: bigint): boolean {
    return this.stop !== undefined && offset >= (this.stop.get(partition) ?? 0n);
  }

  private *batches(cluster: Cluster, answer: fetchV11.FetchResponsePartition[]): Generator<Batch> {
    const { format, max_batch_records } = this.settings;
    let held = { items: [] as Item[], tombstones: 0, bytes: 0, hasAdvanced: false };
    for (const fetched of answer) {
      const partition = fetched.partitionIndex;
      const { messages, next } = committedMessages(fetched, this.next.get(partition) ?? 0n);
      for (const { offset, value } of messages) {
        if (this.isPastStop(partition, offset)) break;
        if (value === null) held.tombstones++;
        else held.items.push(messageItem(format, value, { partition, offset: `${offset}` }));
        held.bytes += value?.length ?? 0;
        held.hasAdvanced = true;
        this.next.set(partition, offset + 1n);
        if (held.items.length + held.tombstones < max_batch_records && held.bytes < BATCH_BYTES) continue;
        yield this.batch(cluster, held.items, held.tombstones);
        held = { items: [], tombstones: 0, bytes: 0, hasAdvanced: false };
      }
      // Markers, aborted transactions and compaction leave offsets that hold no message.
      const reached = least(next, this.stop?.get(partition) ?? next);
      held.hasAdvanced ||= reached !== this.next.get(partition);
      this.next.set(partition, reached);
    }
    if (held.hasAdvanced) yield this.batch(cluster, held.items, held.tombstones);
  }

  private batch(cluster: Cluster, items: Item[], filtered: number): Batch {
    const { settings, context } = this;
    const offsets = new Map(this.next);
    async function acknowledge(): Promise<void> {
      const path = settings.checkpoint_file;
      if (path !== undefined) await writeCheckpointFile(path, settings, offsets, context.reach);
      await withGrace(context.signal, (signal) => cluster.commit(offsets, signal));
    }
    return { metadata: this.metadata, items, filtered, checkpoint: toCheckpoint(settings.topic, offsets), acknowledge };
  }
}

function least(left: bigint, right: bigint): bigint {
  return left < right ? left : right;
}

export function readKafka(settings: KafkaSettings, context: SourceContext): Source {
  const read = new TopicRead(settings, context);
  return reconnecting(context, (lose) => read.session(lose));
}
