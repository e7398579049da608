import { execFile, spawn } from "node:child_process";
import { promisify } from "node:util";
import { onTestFinished } from "vitest";
import { printed } from "./printed.ts";
import { findProgram } from "./programs.ts";
import { startProxy } from "./tcp-proxy.ts";

export const KCAT = findProgram("kcat", "kcat");

/** librdkafka's mock cluster, which kcat hosts on loopback until the test ends. Each topic has four partitions. */
export async function startKafka({ brokers = 1 } = {}) {
  // With the mock on, kcat ignores the broker that it insists on being given.
  const host = ["-C", "-b", "127.0.0.1:0", "-X", `test.mock.num.brokers=${brokers}`, "-t", "idle"];
  const child = spawn(KCAT, host, { stdio: ["ignore", "ignore", "pipe"] });
  onTestFinished(() => child.kill("SIGKILL"));
  const [, addresses] = await printed(child, /replaced with (\S+)\n/);

  function kcat(args, input = "") {
    const running = promisify(execFile)(KCAT, ["-b", addresses, ...args]);
    running.child.stdin.on("error", () => {}).end(input);
    return running;
  }

  return {
    addresses,
    port: Number(addresses.split(",")[0].split(":")[1]),
    /** Makes the topic `plant`, with no messages. */
    createTopic: () => kcat(["-L", "-t", "plant"]),
    /** Sends to the topic `plant`. Null is a tombstone, and what is neither text nor bytes is sent as JSON. */
    produce(messages, { partition = 0, codec = "none" } = {}) {
      const value = (message) =>
        typeof message === "string" || message instanceof Uint8Array ? message : JSON.stringify(message);
      const parts = messages.flatMap((message) => ["k\x1f", message === null ? "" : value(message), "\x1e"]);
      const args = ["-P", "-t", "plant", "-p", `${partition}`, "-z", codec, "-Z", "-K", "\x1f", "-D", "\x1e"];
      return kcat(args, Buffer.concat(parts.map((part) => Buffer.from(part))));
    },
    /** What another client, going on from the group's offsets, finds in a partition. It commits nothing. */
    async unreadBy(group, partition = 0) {
      const settings = [`group.id=${group}`, "enable.auto.offset.store=false", "auto.offset.reset=earliest"];
      const args = ["-C", "-e", "-q", "-t", "plant", "-p", `${partition}`, "-o", "stored", "-f", "%o\n"];
      const { stdout } = await kcat([...args, ...[...settings, "fetch.wait.max.ms=20"].flatMap((one) => ["-X", one])]);
      return stdout.split("\n").filter(Boolean).map(Number);
    },
  };
}

/** Calls `handle` with each whole message of Kafka's protocol, its length in front. */
function onFrames(socket, handle) {
  let held = Buffer.alloc(0);
  socket.on("data", (chunk) => {
    held = Buffer.concat([held, chunk]);
    while (held.length >= 4 && held.length >= 4 + held.readUInt32BE(0)) {
      const frame = held.subarray(0, 4 + held.readUInt32BE(0));
      held = held.subarray(frame.length);
      handle(frame);
    }
  });
}

/**
 * A proxy that a one-broker cluster advertises in its own place, so that every connection passes through it.
 * `intercept(client)` gives a function that sees each request, and returns true if it has dealt with it.
 */
export async function startKafkaProxy(kafka, { tls, intercept } = {}) {
  const addressOf = (port) => Buffer.concat([Buffer.from("127.0.0.1"), Buffer.from([0, 0, port >> 8, port & 255])]);
  function relay(client, server) {
    const isDealtWith = intercept?.(client);
    onFrames(client, (frame) => isDealtWith?.(frame) || server.write(frame));
    onFrames(server, (frame) => {
      const at = frame.indexOf(addressOf(kafka.port));
      if (at >= 0) addressOf(proxy.port).copy(frame, at);
      client.write(frame);
    });
  }
  const proxy = await startProxy(kafka.port, { tls, relay });
  return proxy;
}

/** An interface that reads the topic `plant` from its start, as the group `rootline`. */
export function kafkaInterface(port, settings = {}) {
  const place = { brokers: [`127.0.0.1:${port}`], topic: "plant", group_id: "rootline" };
  const kafka = { ...place, mode: "live", format: "json", start_offset: "earliest", poll_timeout_ms: 50, ...settings };
  return { driver: { kind: "stream", stream: { source: "kafka", kafka } } };
}
