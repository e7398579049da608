import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { connect } from "nats";
import { onTestFinished, vi } from "vitest";
import { folderWith } from "./folder.ts";
import { printed } from "./printed.ts";
import { findProgram } from "./programs.ts";

export const NATS_SERVER = findProgram("nats-server", "nats-server");

/**
 * A nats-server with JetStream on loopback, until the test ends. `config` is added to its configuration file, and
 * `login` holds the options that the test's own client then needs.
 */
export async function startNats({ config = "jetstream {}", login = {} } = {}) {
  const folder = folderWith({ "nats.conf": config });
  let child: ChildProcess;
  let port = -1;

  async function start() {
    const args = ["-c", join(folder, "nats.conf"), "-a", "127.0.0.1", "-p", `${port}`, "-sd", folder];
    child = spawn(NATS_SERVER, args, { stdio: ["ignore", "ignore", "pipe"] });
    port = Number((await printed(child, /client connections on 127\.0\.0\.1:(\d+)[\s\S]*Server is ready/))[1]);
  }

  async function stop(signal = "SIGTERM") {
    if (child.exitCode === null && child.signalCode === null && child.kill(signal)) await once(child, "exit");
  }

  await start();
  const options = { servers: `127.0.0.1:${port}`, reconnectTimeWait: 50, maxReconnectAttempts: -1, ...login };
  onTestFinished(() => stop("SIGKILL"));
  const client = await connect(options);
  onTestFinished(() => client.close());
  const manager = await client.jetstreamManager({ checkAPI: false });

  return {
    port,
    url: `nats://127.0.0.1:${port}`,
    client,
    manager,
    stop,
    /** Starts it again, on the same port and data. */
    async start() {
      await start();
      await vi.waitFor(() => client.rtt(), { timeout: 30_000 });
    },
    /** The stream takes the subjects NAME.>. */
    addStream: (name, settings = {}) => manager.streams.add({ name, subjects: [`${name}.>`], ...settings }),
    /** A message that is neither text nor bytes is sent as JSON. */
    async publish(subject, messages, publishOptions) {
      const jetStream = client.jetstream({ timeout: 30_000 });
      const encode = (value) =>
        typeof value === "string" || value instanceof Uint8Array ? value : JSON.stringify(value);
      await Promise.all(messages.map((message) => jetStream.publish(subject, encode(message), publishOptions)));
    },
  };
}

/** An interface that reads the stream `plant` through the durable `rootline`. */
export function natsInterface(port, settings = {}) {
  const nats = { servers: [`nats://127.0.0.1:${port}`], stream: "plant", durable: "rootline", ...settings };
  return { driver: { kind: "stream", stream: { source: "nats", nats } } };
}
