import { once } from "node:events";
import { connect, createServer } from "node:net";
import { createServer as createTlsServer } from "node:tls";
import { onTestFinished } from "vitest";

/**
 * A proxy to a loopback port that counts connections and breaks them on demand.
 * With `tls` (a server's options) it ends TLS itself. `relay(client, server)` replaces the plain copying of bytes.
 */
export async function openProxy(targetPort, { tls, relay = copyBothWays } = {}) {
  const links = new Set();
  let isStalled = false;
  let accepted = 0;

  function accept(client) {
    accepted++;
    const link = { client, server: connect(targetPort, "127.0.0.1") };
    links.add(link);
    for (const socket of [client, link.server]) socket.setNoDelay().on("error", () => sever(link));
    client.on("close", () => sever(link));
    if (isStalled) silence(link);
    else relay(client, link.server);
  }

  function sever(link) {
    links.delete(link);
    link.client.destroy();
    link.server.destroy();
  }

  /** What the client sends is still read, and dropped, so that its closing is seen. */
  function silence({ client, server }) {
    for (const socket of [client, server]) socket.unpipe().removeAllListeners("data");
    server.pause();
    client.resume();
  }

  const listener = tls ? createTlsServer(tls, accept) : createServer(accept);
  await once(listener.listen(0, "127.0.0.1"), "listening");
  return {
    port: listener.address().port,
    /** How many clients are connected now. */
    connections: () => links.size,
    /** How many clients have connected in all. */
    accepted: () => accepted,
    /** Drops every open connection. New ones work. */
    cut: () => links.forEach(sever),
    /** Passes nothing more and closes nothing, on open and new connections, as a dead network does. */
    stall() {
      isStalled = true;
      links.forEach(silence);
    },
    /** Lets new connections work again. Those that were stalled stay so. */
    restore() {
      isStalled = false;
    },
    /** Tells each client that the server has no more to send, and leaves the server's side open. */
    halfClose() {
      for (const link of links) {
        silence(link);
        link.client.end();
      }
    },
    close() {
      links.forEach(sever);
      listener.close();
    },
  };
}

/** Such a proxy, until the test ends. */
export async function startProxy(targetPort, options) {
  const proxy = await openProxy(targetPort, options);
  onTestFinished(() => proxy.close());
  return proxy;
}

function copyBothWays(client, server) {
  client.pipe(server).pipe(client);
}
