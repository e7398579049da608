import { setImmediate as nextTurn } from "node:timers/promises";
import type { NatsError } from "nats";
import { z } from "zod";
import { abortable } from "../base/abortable.ts";
import { errorCode, RootlineError } from "../base/errors.ts";
import { connectNats, type NatsLink } from "../clients/nats/connect.ts";
import { natsError } from "../clients/nats/errors.ts";
import { NATS_FILE_POINTERS, natsFields, natsLoginRules } from "../interface/connection-fields.ts";
import {
  batchSize,
  type Message,
  type Outlet,
  Refusal,
  type SinkContext,
  type SinkKind,
  sinkFields,
  TOO_LARGE,
} from "./sink.ts";

const ANSWER_TIMEOUT_MS = 15_000;
const ID_HEADER = "Nats-Msg-Id";
const OVER_STREAM_LIMIT = 10054;
const SUBJECT = /^[^\s.*>]+(?:\.[^\s.*>]+)*$/;

const schema = z
  .strictObject({
    kind: z.literal("nats").describe("Publishes each version as a NATS message."),
    ...sinkFields,
    ...natsFields,
    subject: z
      .string()
      .max(500)
      .regex(SUBJECT, "It is not a subject. Write words with dots between them, and no space, * or >.")
      .default("rootline.{company}.{pipeline}")
      .describe("The subject. {company} and {pipeline} stand for their names."),
    jetstream: z.boolean().default(false).describe("Wait until a JetStream stream has stored each message."),
    batch_size: batchSize(1000),
  })
  .check(natsLoginRules);

type Settings = z.output<typeof schema>;

/** Runs of messages in which no record comes twice. Within one, a failure cannot let a newer version pass an older. */
function* waves(messages: readonly Message[]): Generator<Message[]> {
  let wave = new Map<string, Message>();
  for (const message of messages) {
    if (wave.has(message.recordId)) {
      yield [...wave.values()];
      wave = new Map();
    }
    wave.set(message.recordId, message);
  }
  yield [...wave.values()];
}

class NatsOutlet implements Outlet {
  private readonly link: NatsLink;
  private readonly settings: Settings;
  private readonly company: string;
  private readonly broken: AbortSignal;

  constructor(link: NatsLink, settings: Settings, { company, signal }: SinkContext) {
    this.link = link;
    this.settings = settings;
    this.company = company;
    const closed = new AbortController();
    void link.client.closed().then((error) => closed.abort(natsError(link.server, error ?? undefined)));
    this.broken = AbortSignal.any([signal, link.denied, closed.signal]);
  }

  async send(messages: readonly Message[]): Promise<void> {
    const subject = this.subjectOf(messages[0]?.pipeline ?? "");
    for (const message of messages) this.assertFits(message);
    if (!this.settings.jetstream) return this.answer(subject, this.publish(subject, messages));
    const stream = this.link.client.jetstream({ timeout: 2 * ANSWER_TIMEOUT_MS });
    for (const wave of waves(messages)) {
      const acks = wave.map(({ json, versionId }) => stream.publish(subject, json, { msgID: versionId }));
      // All must have settled before a part of them is sent again.
      await this.answer(
        subject,
        Promise.allSettled(acks).then(() => Promise.all(acks)),
      );
    }
  }

  async test(pipelines: readonly string[]): Promise<string> {
    const connected = `Connected to NATS at ${this.link.server}.`;
    if (!this.settings.jetstream) return connected;
    const manager = await this.answer("", this.link.client.jetstreamManager());
    const streams = new Set<string>();
    for (const subject of new Set(pipelines.map((pipeline) => this.subjectOf(pipeline)))) {
      const [stream] = await this.answer(subject, manager.streams.names(subject).next());
      if (stream === undefined) throw this.noStream(subject);
      streams.add(stream);
    }
    return streams.size === 0 ? connected : `${connected} The records go to the stream ${[...streams].join(", ")}.`;
  }

  close(): void {
    this.link[Symbol.dispose]();
  }

  private subjectOf(pipeline: string): string {
    const subject = this.settings.subject
      .replaceAll("{company}", this.company)
      .replaceAll("{pipeline}", () => pipeline.replace(/[\s.*>]/g, "_"));
    if (SUBJECT.test(subject)) return subject;
    throw new RootlineError("NATS_SUBJECT_INVALID", "A reference makes the subject invalid. Check its value.");
  }

  private assertFits({ json, versionId }: Message): void {
    const size = Buffer.byteLength(json) + `NATS/1.0\r\n${ID_HEADER}: ${versionId}\r\n\r\n`.length;
    const limit = this.link.client.info?.max_payload ?? size;
    if (size <= limit) return;
    const message = `The message has ${size} bytes, and NATS at ${this.link.server} takes ${limit}. Raise its max_payload.`;
    throw new Refusal(TOO_LARGE, message);
  }

  private async publish(subject: string, messages: readonly Message[]): Promise<void> {
    const { headers } = await import("nats");
    for (const { json, versionId } of messages) {
      const header = headers();
      header.set(ID_HEADER, versionId);
      this.link.client.publish(subject, json, { headers: header });
    }
    await this.link.client.flush();
    // A denial arrives before the flush is answered, but is reported a few ticks later.
    await nextTurn();
  }

  private async answer<Result>(subject: string, work: Promise<Result>): Promise<Result> {
    const { server } = this.link;
    const late = new AbortController();
    const timer = setTimeout(() => late.abort({ code: "TIMEOUT" }), ANSWER_TIMEOUT_MS);
    try {
      return await abortable(abortable(work, this.broken), late.signal);
    } catch (error) {
      if (errorCode(error) === "503" && subject !== "" && !(error as NatsError).api_error) throw this.noStream(subject);
      if ((error as NatsError | undefined)?.api_error?.err_code !== OVER_STREAM_LIMIT) throw natsError(server, error);
      throw new Refusal(TOO_LARGE, `The message is too large for the stream at ${server}. Raise its max_msg_size.`);
    } finally {
      clearTimeout(timer);
    }
  }

  private noStream(subject: string): RootlineError {
    const message = `NATS at ${this.link.server} has no JetStream stream that takes the subject ${subject}. Create one, or set jetstream to false.`;
    return new RootlineError("NATS_STREAM_MISSING", message);
  }
}

export const natsSink: SinkKind<Settings> = {
  schema,
  filePointers: NATS_FILE_POINTERS,
  destination: ({ subject, servers }) => `${subject} at ${servers.join(", ")}`,
  open: async (settings, context) =>
    new NatsOutlet(await connectNats(settings, context.reach, context.signal), settings, context),
};
