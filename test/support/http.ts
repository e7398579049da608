import { once } from "node:events";
import { createServer, request as forward } from "node:http";
import { createServer as createTlsServer } from "node:https";
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";

/** Listens on loopback until the test ends, and gives the port and a count of the open connections. */
async function listen(server) {
  const sockets = new Set();
  server.on("connection", (socket) => {
    sockets.add(socket);
    socket.on("close", () => sockets.delete(socket));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return { port: server.address().port, connections: () => sockets.size };
}

/**
 * A mock API. `answer(request, response)` gives `{ status, headers, json }` or `{ status, headers, body }`, or nothing
 * when it has used `response` itself. A request is `{ method, url, path, query, headers, body, number, at }`, and all
 * are kept in `requests`. With `tls` (a server's options) it speaks HTTPS as localhost.
 */
export async function startApi(answer, { tls } = {}) {
  const requests = [];
  async function handle(incoming, response) {
    const { method, url, headers } = incoming;
    const { pathname: path, searchParams } = new URL(url, "http://mock");
    const body = await text(incoming).catch(() => "");
    const request = {
      method,
      url,
      path,
      query: Object.fromEntries(searchParams),
      headers,
      body,
      at: performance.now(),
    };
    request.number = requests.push(request);
    const reply = await answer(request, response);
    if (!reply) return;
    const isJson = "json" in reply;
    response.writeHead(reply.status ?? 200, {
      ...(isJson && { "content-type": "application/json" }),
      ...reply.headers,
    });
    response.end(isJson ? JSON.stringify(reply.json) : reply.body);
  }
  const { port, connections } = await listen(tls ? createTlsServer(tls, handle) : createServer(handle));
  return { url: `${tls ? "https://localhost" : "http://127.0.0.1"}:${port}`, port, requests, connections };
}

/** A forward proxy that takes every host name for loopback. With `refuse`, it answers that status instead. */
export async function startHttpProxy({ refuse } = {}) {
  const requests = [];
  const server = createServer((incoming, response) => {
    const { method, url, headers } = incoming;
    requests.push({ method, url, headers });
    if (refuse) return response.writeHead(refuse).end();
    const { port, pathname, search } = new URL(url);
    const onward = forward({ host: "127.0.0.1", port, path: pathname + search, method, headers, agent: false });
    onward.on("response", (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers)));
    incoming.pipe(onward.on("error", () => response.destroy()));
  });
  server.on("connect", ({ method, url, headers }, client) => {
    requests.push({ method, url, headers });
    client.on("error", () => {});
    if (refuse) return client.end(`HTTP/1.1 ${refuse} Refused\r\n\r\n`);
    const target = connect(Number(url.split(":").at(-1)), "127.0.0.1").on("error", () => client.destroy());
    client.write("HTTP/1.1 200 OK\r\n\r\n");
    client.on("close", () => target.destroy());
    client.pipe(target).pipe(client);
  });
  const { port, connections } = await listen(server);
  return { url: `http://127.0.0.1:${port}`, requests, connections };
}
