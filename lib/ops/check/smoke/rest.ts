import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { type Bench, type Dataset, events, expectLoad, expectRun, numbersTo, strictInterface } from "./bench.ts";

const PAGE_SIZE = 50;

/** An API that wants a token, pages by cursor, and is unavailable at first. */
function mockApi(data: Dataset, token: string): RequestListener {
  let isUp = false;
  return (request, response) => {
    const status = request.headers.authorization === `Bearer ${token}` ? (isUp ? 200 : 503) : 401;
    if (status === 503) isUp = true;
    if (status !== 200) return void response.writeHead(status).end();
    const after = Number(/after=(\d+)/.exec(request.url ?? "")?.[1] ?? 0);
    const items = numbersTo(Math.min(PAGE_SIZE, data.count - after)).map((number) => data.payload(after + number));
    const next = after + PAGE_SIZE < data.count ? after + PAGE_SIZE : null;
    response.writeHead(200, { "content-type": "application/json" }).end(`{"items":[${items}],"next":${next}}`);
  };
}

export async function checkRest(bench: Bench): Promise<string> {
  const data = events(bench.settings.SMOKE_REST_ID_PREFIX, bench.settings.SMOKE_REST_COUNT);
  const token = randomUUID();
  const server = createServer(mockApi(data, token)).listen(0, "127.0.0.1");
  try {
    await once(server, "listening");
    const rest = {
      url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/events`,
      timeout_ms: 60_000,
      items_pointer: "/items",
      auth: { kind: "bearer", bearer: { token } },
      pagination: {
        kind: "cursor",
        cursor: { cursor_param: "after", cursor_path: "/next", max_pages: data.count + 1 },
      },
    };
    const seen = await expectLoad(bench, "rest", strictInterface("rest", { kind: "rest", rest }, "/event_id"), data);
    await expectRun(bench, "rest", 2, { read: data.count, unchanged: data.count });
    return `${seen}, with paging, a secret and a retry.`;
  } finally {
    server.close().closeAllConnections();
  }
}
