import { type IncomingMessage, type ServerResponse, STATUS_CODES } from "node:http";

/** How long a client that is still sending gets to read the answer. Closing at once would reset its connection. */
const LINGER_MS = 2000;

export interface Refusal {
  status: number;
  code: string;
  message: string;
  headers?: Record<string, string>;
}

function render(request: IncomingMessage, { status, code, message }: Refusal): [type: string, body: string] {
  if (!request.url?.startsWith("/api/")) return ["text/plain; charset=utf-8", `${message}\n`];
  const problem = { type: "about:blank", title: STATUS_CODES[status], status, detail: message, code };
  return ["application/problem+json", JSON.stringify(problem)];
}

/**
 * Answers and hangs up, without reading the rest of the body. It writes to the socket itself, since a route may hold
 * the response by now. That route sees a client that went away.
 */
export function refuse(request: IncomingMessage, response: ServerResponse, refusal: Refusal): void {
  const { socket } = request;
  if (response.headersSent || !socket.writable) return void socket.destroy();
  const [type, body] = render(request, refusal);
  const headers = {
    ...response.getHeaders(),
    ...refusal.headers,
    "content-type": type,
    "content-length": Buffer.byteLength(body),
    "cache-control": "no-store",
    connection: "close",
  };
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
  const head = `HTTP/1.1 ${refusal.status} ${STATUS_CODES[refusal.status]}\r\n${lines.join("")}\r\n`;
  socket.end(request.method === "HEAD" ? head : head + body);
  request.push = () => true;
  socket.resume();
  setTimeout(() => socket.destroy(), LINGER_MS).unref();
}
