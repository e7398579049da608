import type {
  ConsumerConfig,
  ConsumerInfo,
  JetStreamManager,
  MsgRequest,
  NatsError,
  StoredMsg,
  StreamInfo,
} from "nats";
import { abortable } from "../../../base/abortable.ts";
import { RootlineError } from "../../../base/errors.ts";
import type { NatsLink } from "../../../clients/nats/connect.ts";
import { natsError } from "../../../clients/nats/errors.ts";
import type { JetStreamSettings } from "../settings.ts";

export const REQUEST_TIMEOUT_MS = 5000;

const CONSUMER_NOT_FOUND = 10_014;
const NO_MESSAGE_FOUND = 10_037;
const STREAM_NOT_FOUND = 10_059;

/** The requests about one stream. Each ends when the signal aborts, and its failures are sentences. */
export class JetStream {
  readonly link: NatsLink;
  readonly settings: JetStreamSettings;
  readonly signal: AbortSignal;

  constructor(link: NatsLink, settings: JetStreamSettings, signal: AbortSignal) {
    this.link = link;
    this.settings = settings;
    this.signal = signal;
  }

  withSignal(signal: AbortSignal): JetStream {
    return new JetStream(this.link, this.settings, signal);
  }

  streamInfo(): Promise<StreamInfo> {
    return this.manage(({ streams }) => streams.info(this.settings.stream));
  }

  /** The first message of the wanted subject at or after a sequence, read without any consumer. */
  messageFrom(seq: number): Promise<StoredMsg | undefined> {
    const { stream, subject = ">" } = this.settings;
    const query = { seq, next_by_subj: subject } as MsgRequest;
    return this.manage(({ streams }) => streams.getMessage(stream, query).catch(absentIf(NO_MESSAGE_FOUND)));
  }

  consumerInfo(): Promise<ConsumerInfo | undefined> {
    const { stream, durable } = this.settings;
    return this.manage(({ consumers }) => consumers.info(stream, durable).catch(absentIf(CONSUMER_NOT_FOUND)));
  }

  addConsumer(config: Partial<ConsumerConfig>): Promise<ConsumerInfo> {
    return this.manage(({ consumers }) => consumers.add(this.settings.stream, config));
  }

  async deleteConsumer(name: string): Promise<void> {
    const { stream } = this.settings;
    await this.manage(({ consumers }) => consumers.delete(stream, name).catch(absentIf(CONSUMER_NOT_FOUND)));
  }

  /** Runs any other use of the connection under the same terms. */
  async guard<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      return await abortable(abortable(work(), this.link.denied), this.signal);
    } catch (error) {
      this.signal.throwIfAborted();
      const { client, server } = this.link;
      if (apiCode(error) === STREAM_NOT_FOUND) {
        const message = `NATS at ${server} has no stream named ${this.settings.stream}. Check the name, or create the stream.`;
        throw new RootlineError("NATS_STREAM_MISSING", message, { cause: error });
      }
      // Closing fails the requests in flight under other names, such as a timeout.
      throw natsError(server, client.isClosed() && !(error instanceof RootlineError) ? undefined : error);
    }
  }

  private manage<Result>(request: (manager: JetStreamManager) => Promise<Result>): Promise<Result> {
    const options = { checkAPI: false, timeout: REQUEST_TIMEOUT_MS };
    return this.guard(async () => request(await this.link.client.jetstreamManager(options)));
  }
}

function apiCode(error: unknown): number | undefined {
  return (error as NatsError | undefined)?.api_error?.err_code;
}

function absentIf(code: number): (error: unknown) => undefined {
  return (error) => {
    if (apiCode(error) !== code) throw error;
    return undefined;
  };
}
