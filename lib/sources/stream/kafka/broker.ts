import { isIP } from "node:net";
import type { API, apiVersionsV1, Broker, Connection } from "@platformatic/kafka";
import { abortable } from "../../../base/abortable.ts";
import { RootlineError } from "../../../base/errors.ts";
import { mostTelling } from "../../../base/most-telling.ts";
import { resolveHost } from "../../../base/resolve-host.ts";
import { readTlsFiles } from "../../../base/tls-files.ts";
import type { SourceContext } from "../../source.ts";
import type { KafkaSettings } from "../settings.ts";
import { kafka } from "./client.ts";
import { kafkaError } from "./errors.ts";

const CONNECT_TIMEOUT_MS = 10_000;
export const REQUEST_TIMEOUT_MS = 30_000;

/** The versions of one request that we can send, best first. */
type Versions<Request extends unknown[], Response> = { api: API<Request, Response> }[];

/** A connection to one broker. Its failures are sentences. */
export class BrokerLink {
  private readonly settings: KafkaSettings;
  private readonly context: SourceContext;
  private readonly broker: Broker;
  private connection: Connection | undefined;
  private offered: apiVersionsV1.ApiVersionsResponse["apiKeys"] = [];

  constructor(broker: Broker, settings: KafkaSettings, context: SourceContext) {
    this.broker = broker;
    this.settings = settings;
    this.context = context;
  }

  /** Tries each address of the host, since a name such as localhost often has one that nothing listens on. */
  async open(): Promise<this> {
    const { reach, signal } = this.context;
    const { host, port } = this.broker;
    const { sasl } = this.settings;
    const tls = this.settings.tls && (await readTlsFiles(this.settings.tls, reach));
    const failures: unknown[] = [];
    for (const { address } of await this.guard(resolveHost(host, port, reach), signal)) {
      const connection = new kafka.Connection("rootline", {
        connectTimeout: CONNECT_TIMEOUT_MS,
        requestTimeout: REQUEST_TIMEOUT_MS,
        tls,
        tlsServerName: isIP(host) ? false : host,
        sasl,
      });
      // An error also fails the request in flight, or else the next one.
      this.connection = connection.on("error", () => {});
      try {
        await this.guard(Promise.resolve(connection.connect(address, port)), signal);
        this.offered = (await this.guard(kafka.apiVersionsV1.api.async(connection, "rootline", "1"), signal)).apiKeys;
        return this;
      } catch (error) {
        this.close();
        signal.throwIfAborted();
        failures.push(error);
      }
    }
    throw mostTelling(failures);
  }

  offers({ key, version }: { key: number; version: number }): boolean {
    return this.offered.some((api) => api.apiKey === key && api.minVersion <= version && version <= api.maxVersion);
  }

  async send<Request extends unknown[], Response>(
    versions: Versions<Request, Response>,
    request: Request,
    signal = this.context.signal,
  ): Promise<Response> {
    const api = versions.find(({ api }) => this.offers(api))?.api;
    if (!api || !this.connection) {
      const message = `Kafka at ${this.address} speaks no protocol version that Rootline does. Use Kafka 2.1 or later.`;
      throw new RootlineError("KAFKA_VERSION_UNSUPPORTED", message);
    }
    return this.guard(api.async(this.connection, ...request), signal);
  }

  close(): void {
    const socket = this.connection?.socket;
    void this.connection?.close();
    // A graceful close would wait for ever on a dead network.
    socket?.destroy();
  }

  private get address(): string {
    return `${this.broker.host}:${this.broker.port}`;
  }

  private guard<Result>(work: Promise<Result>, signal: AbortSignal): Promise<Result> {
    const explained = work.catch((error: unknown) => Promise.reject(kafkaError(this.settings, this.address, error)));
    return abortable(explained, signal);
  }
}
