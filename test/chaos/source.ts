import { once } from "node:events";
import { createServer } from "node:http";
import { gzipSync } from "node:zlib";
import { openProxy } from "../support/tcp-proxy.ts";

const PAGE_SIZE = 20;
const STYLES = ["length", "gzip", "chunks"];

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

/** Serves the plant as a paged API behind a proxy. */
export async function startSource(plant) {
  let served = 0;
  let interruption = null;
  const server = createServer((request, response) => {
    const url = new URL(request.url, "http://127.0.0.1");
    const style = STYLES[served++ % STYLES.length];
    const page = pageOf(rowsFor(plant, url));
    const body = style === "gzip" ? gzipSync(page) : page;
    if (style === "length") response.setHeader("content-length", body.length);
    if (style === "gzip") response.setHeader("content-encoding", "gzip");
    response.setHeader("content-type", "application/json");
    if (!interruption) return response.write(body, () => response.end());
    // The pause lets the first half pass the proxy.
    setTimeout(interruption, 20, url.pathname.slice(1));
    response.write(body.subarray(0, body.length >> 1));
    interruption = null;
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const proxy = await openProxy(server.address().port);
  return {
    proxy,
    url: `http://127.0.0.1:${proxy.port}`,
    /** Sends only half of the next response. Gives the pipeline that asked for it, if one did in time. */
    halfOfNextResponse(limitMs) {
      return new Promise((resolve) => {
        const timer = setTimeout(() => {
          interruption = null;
          resolve(undefined);
        }, limitMs);
        interruption = (pipeline) => {
          clearTimeout(timer);
          resolve(pipeline);
        };
      });
    },
    [Symbol.dispose]() {
      proxy.close();
      server.close().closeAllConnections();
    },
  };
}
