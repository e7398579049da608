import { spawn } from "node:child_process";
import { once } from "node:events";
import { connect, nanos } from "nats";
import { NATS_SERVER } from "../support/nats.ts";
import { printed } from "../support/printed.ts";

const STREAM = "records";

/** A nats-server with one JetStream stream on disk, which takes all that the sink sends. */
export async function startBroker(folder) {
  if (!NATS_SERVER) throw new Error("nats-server is not installed.");
  const messages = [];
  let port = -1;
  let child = null;
  let isDisposed = false;

  async function start() {
    if (isDisposed) return;
    const args = ["-js", "-a", "127.0.0.1", "-p", `${port}`, "-sd", folder];
    child = spawn(NATS_SERVER, args, { stdio: ["ignore", "ignore", "pipe"] });
    port = Number((await printed(child, /client connections on 127\.0\.0\.1:(\d+)[\s\S]*Server is ready/))[1]);
  }

  async function stop(signal) {
    if (child.exitCode === null && child.signalCode === null && child.kill(signal)) await once(child, "exit");
  }

  async function managing(work) {
    const client = await connect({ servers: `127.0.0.1:${port}` });
    try {
      return await work((await client.jetstreamManager({ timeout: 30_000 })).streams);
    } finally {
      await client.close();
    }
  }

  async function read(streams, first, last) {
    const numbers = Array.from({ length: last - first + 1 }, (_, index) => first + index);
    return (await Promise.all(numbers.map((seq) => streams.getMessage(STREAM, { seq })))).map((one) => one.string());
  }

  await start();
  await managing((streams) => streams.add({ name: STREAM, subjects: ["rootline.>"], duplicate_window: nanos(3.6e6) }));
  return {
    url: `nats://127.0.0.1:${port}`,
    start,
    stop,
    /** The text of every message in the stream, in order. Call it only once the server is no longer being stopped. */
    messages: () =>
      managing(async (streams) => {
        const last = (await streams.info(STREAM)).state.last_seq;
        while (messages.length < last)
          messages.push(...(await read(streams, messages.length + 1, Math.min(messages.length + 500, last))));
        return messages;
      }),
    [Symbol.asyncDispose]() {
      isDisposed = true;
      return stop("SIGKILL");
    },
  };
}
