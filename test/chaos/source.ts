import { once } from "node:events";
import { createServer } from "node:http";
import { gzipSync } from "node:zlib";
import { openProxy } from "../support/tcp-proxy.ts";

const PAGE_SIZE = 20;

/** The rows after the request's place, as pairs of a place and a text. */
function rowsFor({ feed, claims }, { pathname, searchParams }) {
  const after = searchParams.get("after");
  if (pathname === "/claims") return [...claims].filter(([id]) => id > (after ?? ""));
  const start = after === null ? Math.max(Number(searchParams.get("since")) - 1, 0) : Number(after);
  return feed.slice(start, start + PAGE_SIZE + 1).map(({ text }, index) => [String(start + index + 1), text]);
}

function pageOf(rows) {
  const next = rows.length > PAGE_SIZE ? rows[PAGE_SIZE - 1][0] : null;
  const texts = rows.slice(0, PAGE_SIZE).map(([, text]) => text);
  return Buffer.from(`{"data":[${texts.join(",")}],"next":${JSON.stringify(next)}}`);
}

/** Serves the plant as a paged API behind a proxy. Bodies come with a length, in chunks and gzipped, in turn. */
export async function startSource(plant) {
  let served = 0;
  let interruption = null;
  const server = createServer((request, response) => {
    let body = pageOf(rowsFor(plant, new URL(request.url, "http://127.0.0.1")));
    const style = served++ % 3;
    if (style === 0) response.setHeader("content-length", body.length);
    if (style === 1) [body] = [gzipSync(body), response.setHeader("content-encoding", "gzip")];
    response.setHeader("content-type", "application/json");
    if (!interruption) return response.write(body, () => response.end());
    // The pause lets the first half pass the proxy.
    response.write(body.subarray(0, body.length >> 1), setTimeout.bind(null, interruption, 20));
    interruption = null;
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const proxy = await openProxy(server.address().port);
  return {
    proxy,
    url: `http://127.0.0.1:${proxy.port}`,
    /** Sends only half of the next response. Tells whether a request came in time. */
    halfOfNextResponse(limitMs) {
      return new Promise((resolve) => {
        const timer = setTimeout(() => {
          interruption = null;
          resolve(false);
        }, limitMs);
        interruption = () => {
          clearTimeout(timer);
          resolve(true);
        };
      });
    },
    [Symbol.dispose]() {
      proxy.close();
      server.close().closeAllConnections();
    },
  };
}
