import { once } from "node:events";
import { createServer } from "node:http";

/** A paged API on loopback that holds each page back until the spec sends it, so that a run can be watched midway. */
export async function startFeed() {
  const pages = [];
  const pageAt = (number) => (pages[number] ??= Promise.withResolvers());
  const server = createServer(async (request, response) => {
    const records = await pageAt(Number(new URL(request.url, "http://127.0.0.1").searchParams.get("page"))).promise;
    response.writeHead(200, { "content-type": "application/json" }).end(JSON.stringify(records));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const pagination = { kind: "page", page: { page_param: "page", page_size_param: "size", page_size: 100 } };
  return {
    driver: {
      kind: "rest",
      rest: { url: `http://127.0.0.1:${server.address().port}/`, timeout_ms: 120_000, pagination },
    },
    send: (number, records) => pageAt(number).resolve(records),
    [Symbol.dispose]: () => server.close().closeAllConnections(),
  };
}
