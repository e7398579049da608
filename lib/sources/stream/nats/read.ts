import { type ConsumerInfo, RetentionPolicy, type StreamInfo } from "nats";
import { z } from "zod";
import type { Issue } from "../../../base/errors.ts";
import { TransientError } from "../../../base/retry.ts";
import { connectNats } from "../../../clients/nats/connect.ts";
import type { Metadata } from "../../../record/item.ts";
import type { Batch, Source, SourceContext } from "../../source.ts";
import { messageItem, messageMetadata } from "../message.ts";
import { reconnecting, unfitCheckpoint, wasReset, withGrace } from "../sessions.ts";
import type { JetStreamSettings } from "../settings.ts";
import { acknowledgedSequence, alignDurable, checkSuitable } from "./durable.ts";
import { JetStream } from "./jetstream.ts";
import { type Delivery, type Message, Puller } from "./puller.ts";

/** `sequence` is the last one read. `created` tells a stream from an earlier one of the same name. */
const checkpointShape = z.object({
  stream: z.string(),
  sequence: z.union([
    z
      .string()
      .regex(/^\d{1,15}$/)
      .transform(Number),
    z.int().min(0),
  ]),
  created: z.string().optional(),
});

type Batches = AsyncGenerator<Batch, void, void>;

/** A key-value bucket marks a deleted key with an empty message. */
function isTombstone({ headers }: Message): boolean {
  return ["DEL", "PURGE"].includes(headers?.get("KV-Operation") ?? "");
}

/** One read of a stream. Its position outlives each connection. */
class StreamRead {
  private readonly settings: JetStreamSettings;
  private readonly context: SourceContext;
  private readonly metadata: Metadata;
  /** The last sequence read. */
  private position = 0;
  private created: string | undefined;
  private isPlaced = false;
  /** Where the stream ended when a drain began. */
  private stop = Number.POSITIVE_INFINITY;

  constructor(settings: JetStreamSettings, context: SourceContext) {
    this.settings = settings;
    this.context = context;
    const locator = `nats://${settings.stream}?durable=${settings.durable}`;
    this.metadata = messageMetadata(settings.format, "stream/nats", locator);
  }

  async *session(lose: (issue: Issue) => void): Batches {
    const { settings, context } = this;
    using link = await connectNats(settings, context.reach, context.signal);
    const jetStream = new JetStream(link, settings, context.signal);
    const stream = await jetStream.streamInfo();
    if (context.mode === "peek") return yield* this.sample(jetStream);

    const existing = await jetStream.consumerInfo();
    if (existing) checkSuitable(existing, settings);
    if (!this.isPlaced) this.place(stream, existing);
    this.keepInside(stream, existing, lose);
    if (context.mode === "drain") this.stop = Math.min(this.stop, stream.state.last_seq);
    const puller = new Puller(jetStream, await alignDurable(jetStream, stream, existing, this.position));
    yield this.batch(puller, []);
    const waits = context.mode === "follow";
    while (this.position < this.stop) {
      const messages = await puller.next(Math.min(settings.max_batch_records, this.stop - this.position), { waits });
      if (messages.length > 0) yield this.batch(puller, messages);
      else if (!waits) return await this.confirmEnd(jetStream);
    }
  }

  /** A consumer that is paused or stuck looks like one that has delivered everything, so the stream itself is asked. */
  private async confirmEnd(jetStream: JetStream): Promise<void> {
    const unread = await jetStream.messageFrom(this.position + 1);
    if (!unread || unread.seq > this.stop) return;
    const message = `The NATS consumer ${this.settings.durable} does not deliver sequence ${unread.seq}. Check that it is not paused, and that nothing else reads from it.`;
    throw new TransientError("NATS_CONSUMER_LOST", message);
  }

  private async *sample(jetStream: JetStream): Batches {
    for (let count = 0; count < this.settings.max_batch_records; count++) {
      const stored = await jetStream.messageFrom(this.position + 1);
      if (!stored) return;
      const { seq, subject, data, header } = stored;
      this.position = seq;
      yield this.contents([{ seq, subject, data, headers: header }]);
    }
  }

  /** Where a run starts: by the checkpoint, or else by the consumer and then start_offset. */
  private place({ state }: StreamInfo, existing: ConsumerInfo | undefined): void {
    const { settings, context } = this;
    const saved = checkpointShape.safeParse(context.checkpoint).data;
    this.isPlaced = true;
    if (saved?.stream === settings.stream) {
      this.position = saved.sequence;
      this.created = saved.created;
      return;
    }
    if (context.checkpoint !== null) context.warn(unfitCheckpoint(`stream ${settings.stream}`));
    if (wasReset(context)) this.position = beforeFirst(state);
    else if (existing) this.position = acknowledgedSequence(existing);
    else this.position = settings.start_offset === "latest" ? state.last_seq : beforeFirst(state);
  }

  private keepInside(stream: StreamInfo, existing: ConsumerInfo | undefined, lose: (issue: Issue) => void): void {
    const { state, config, created } = stream;
    const name = this.settings.stream;
    // A restored or moved stream may have a new date too, but it keeps its consumers.
    const isAnother = !existing && this.created !== undefined && this.created !== created;
    this.created = created;
    if (isAnother || this.position > state.last_seq) {
      const message = `The NATS stream ${name} is not the one that was read up to sequence ${this.position}, as when it is created again. It is read from its start.`;
      this.context.warn({ code: "STREAM_RESTARTED", path: null, message });
      this.position = beforeFirst(state);
    } else if (this.position < beforeFirst(state)) {
      // Otherwise the missing messages may have been for other subjects or other consumers.
      if (this.settings.subject === undefined && config.retention === RetentionPolicy.Limits) {
        const message = `NATS removed sequences ${this.position + 1} to ${beforeFirst(state)} of the stream ${name} before they were read. Read more often, or raise the stream's limits.`;
        lose({ code: "STREAM_MESSAGES_EXPIRED", path: null, message });
      }
      this.position = beforeFirst(state);
    }
  }

  private contents(messages: Message[]): Batch {
    const items = messages
      .filter((message) => !isTombstone(message))
      .map(({ data, seq, subject }) => messageItem(this.settings.format, data, { sequence: `${seq}`, subject }));
    return { metadata: this.metadata, items, filtered: messages.length - items.length };
  }

  /** Messages that are delivered again are only acknowledged. */
  private batch(puller: Puller, messages: Delivery[]): Batch {
    const fresh = messages.filter(({ seq }) => seq > this.position);
    this.position = fresh.at(-1)?.seq ?? this.position;
    return {
      ...this.contents(fresh),
      checkpoint: { stream: this.settings.stream, sequence: `${this.position}`, created: this.created ?? "" },
      acknowledge: () => withGrace(this.context.signal, (signal) => puller.acknowledge(messages, signal)),
    };
  }
}

function beforeFirst({ first_seq }: StreamInfo["state"]): number {
  return Math.max(first_seq - 1, 0);
}

export function readNats(settings: JetStreamSettings, context: SourceContext): Source {
  const read = new StreamRead(settings, context);
  return reconnecting(context, (lose) => read.session(lose));
}
