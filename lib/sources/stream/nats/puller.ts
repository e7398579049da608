import { type ConsumerInfo, createInbox, ErrorCode, type Msg, type MsgHdrs, nanos } from "nats";
import { errorCode } from "../../../base/errors.ts";
import { TransientError } from "../../../base/retry.ts";
import { BATCH_BYTES } from "../../source.ts";
import { type JetStream, REQUEST_TIMEOUT_MS } from "./jetstream.ts";

/** How long the server holds a request while it has no message. */
const WAIT_MS = 2000;

/** A pull that is silent for this much longer than it should be is checked on. */
const SILENCE_MS = 1000;

const REQUEST_EXPIRED = 408;

export interface Message {
  seq: number;
  subject: string;
  data: Uint8Array;
  headers: MsgHdrs | undefined;
}

export interface Delivery extends Message {
  ackSubject: string;
}

interface PullRequest {
  batch: number;
  max_bytes?: number;
  no_wait?: true;
  expires?: number;
}

/**
 * Pulls from a durable consumer, and notices when it has vanished or has delivered to someone else. The client's own
 * fetch cannot serve: it waits for a full batch, and takes a limit on messages or on bytes but not both.
 */
export class Puller {
  private readonly jetStream: JetStream;
  private readonly config: ConsumerInfo["config"];
  /** The consumer numbers its deliveries without gaps. */
  private deliveries: number;

  constructor(jetStream: JetStream, { config, delivered }: ConsumerInfo) {
    this.jetStream = jetStream;
    this.config = config;
    this.deliveries = delivered.consumer_seq;
  }

  /** Up to `count` messages and a batch's bytes, as soon as there is one. None if the consumer stays quiet. */
  async next(count: number, { waits }: { waits: boolean }): Promise<Delivery[]> {
    const ready = await this.ready(count);
    if (ready.length > 0 || (!waits && (await this.pending()) === 0)) return ready;
    const awaited = await this.awaitOne();
    if (awaited.length === 0) await this.pending();
    return awaited;
  }

  /** It gives none if the first message alone is over the byte limit. */
  private ready(count: number): Promise<Delivery[]> {
    const { max_ack_pending, max_batch, max_bytes } = this.config;
    const batch = leastLimit(count, max_ack_pending, max_batch);
    return this.pull({ batch, max_bytes: leastLimit(BATCH_BYTES, max_bytes), no_wait: true });
  }

  /** One message of any size, after a short wait if need be. */
  private awaitOne(): Promise<Delivery[]> {
    return this.pull({ batch: 1, expires: leastLimit(nanos(WAIT_MS), this.config.max_expires) });
  }

  /** How many messages the consumer has yet to deliver. Throws if it is gone or no longer in step with this reader. */
  private async pending(): Promise<number> {
    const info = await this.jetStream.consumerInfo();
    if (!info) throw this.upset("was deleted");
    if (info.delivered.consumer_seq !== this.deliveries) throw this.outOfStep();
    return info.num_pending;
  }

  /** The server takes acknowledgements in order, so its answer to the last one covers them all. */
  async acknowledge(messages: Delivery[], signal: AbortSignal): Promise<void> {
    const { client } = this.jetStream.link;
    const last = messages.at(-1);
    if (!last) return;
    await this.jetStream.withSignal(signal).guard(async () => {
      for (const { ackSubject } of messages.slice(0, -1)) client.publish(ackSubject);
      await client.request(last.ackSubject, undefined, { timeout: REQUEST_TIMEOUT_MS }).catch((error: unknown) => {
        throw errorCode(error) === ErrorCode.NoResponders ? this.upset("was deleted") : error;
      });
    });
  }

  private pull(request: PullRequest): Promise<Delivery[]> {
    const { link, settings } = this.jetStream;
    return this.jetStream.guard(async () => {
      const messages: Delivery[] = [];
      const { promise: ended, resolve: end, reject: fail } = Promise.withResolvers<"answered" | "silent">();
      const silence = setTimeout(end, (request.no_wait ? 0 : WAIT_MS) + SILENCE_MS, "silent").unref();
      const conclude = (status: MsgHdrs | undefined): void => {
        // A pull that does not wait is also ended by its byte limit. If it had worse cause, the next one meets that too.
        if (request.no_wait || status?.code === REQUEST_EXPIRED) end("answered");
        else fail(this.upset(`ended a pull with "${status?.description || "no responders"}"`));
      };
      const receive = (error: Error | null, message: Msg): void => {
        if (error) fail(error);
        else if (!message.reply) conclude(message.headers);
        else if (!this.accept(message, messages)) fail(this.outOfStep());
        else if (messages.length === request.batch) end("answered");
        else silence.refresh();
      };
      const inbox = createInbox();
      const subscription = link.client.subscribe(inbox, { callback: receive });
      // A subscription closes with its connection, after which the check below fails.
      void subscription.closed.then(() => end("silent"));
      try {
        const subject = `$JS.API.CONSUMER.MSG.NEXT.${settings.stream}.${settings.durable}`;
        link.client.publish(subject, JSON.stringify(request), { reply: inbox });
        // On a slow link the answer to this check comes after the messages that are still on their way.
        if ((await ended) === "silent") await this.pending();
        return messages;
      } finally {
        clearTimeout(silence);
        subscription.unsubscribe();
      }
    });
  }

  /** The reply subject is $JS.ACK.stream.consumer.tries.sequence.delivery.…, in its long form with two more names. */
  private accept({ reply = "", subject, data, headers }: Msg, messages: Delivery[]): boolean {
    const tokens = reply.split(".");
    const [seq, delivery] = tokens.slice(tokens.length === 9 ? 5 : 7).map(Number);
    if (seq === undefined || delivery !== this.deliveries + 1) return false;
    this.deliveries++;
    messages.push({ seq, subject, data, headers, ackSubject: reply });
    return true;
  }

  private outOfStep(): TransientError {
    return this.upset("delivered messages that did not arrive here. Check that nothing else reads from it");
  }

  private upset(what: string): TransientError {
    return new TransientError("NATS_CONSUMER_LOST", `The NATS consumer ${this.jetStream.settings.durable} ${what}.`);
  }
}

/** In a consumer's settings, a limit that is absent, 0 or negative is none. */
function leastLimit(own: number, ...limits: (number | undefined)[]): number {
  return Math.min(own, ...limits.map((limit = 0) => (limit > 0 ? limit : own)));
}
