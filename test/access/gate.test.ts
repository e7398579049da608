import { once } from "node:events";
import { createServer, request } from "node:http";
import { text } from "node:stream/consumers";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { serveThroughGate } from "../../cli/serve/gate/index.ts";
import { REQUEST_LIMITS } from "../../lib/base/request-limits.ts";
import { cookieFor, freshSession, ROOT, useSharedSession } from "./support.ts";

const shared = useSharedSession();

/** The gate before a handler that reads each body. `served` has the requests that came through whole. */
async function startGate({ store }) {
  const served = [];
  const server = createServer();
  serveThroughGate(server, store, (incoming, response) => {
    let bytes = 0;
    incoming.on("data", (chunk) => (bytes += chunk.length)).on("error", () => {});
    incoming.on("end", () => response.end(String(served.push({ headers: incoming.headers, bytes }))));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const { port } = server.address();

  /** `write` sends the body. By default there is none. */
  async function send(path, headers = {}, method = "GET", write = (outgoing) => outgoing.end()) {
    const outgoing = request({ host: "127.0.0.1", port, path, method, headers, agent: false });
    write(outgoing);
    const [response] = await once(outgoing, "response");
    outgoing.on("error", () => {});
    return { status: response.statusCode, headers: response.headers, body: await text(response) };
  }
  return { served, port, send, status: async (...args) => (await send(...args)).status };
}

describe("in the open local mode", () => {
  test("serves local requests, and none by another name, from another site or through a proxy", async () => {
    const { port, send, status } = await startGate(await freshSession());
    for (const headers of [
      { host: `localhost:${port}`, origin: `http://localhost:${port}` },
      { host: "[::1]:8080" },
      { "x-forwarded-for": "::ffff:127.0.0.1", "x-forwarded-host": "localhost:3000" },
    ]) {
      expect(await status("/", headers, "POST"), JSON.stringify(headers)).toBe(200);
    }
    for (const headers of [
      { host: "rebound.example" },
      { host: "localhost.example" },
      { host: "127.0.0.1.example" },
      { host: "example@localhost" },
      { origin: "https://site.example" },
      { origin: "http://127.0.0.1:1" },
      { origin: "null" },
      { "x-forwarded-for": "203.0.113.9" },
      { "x-forwarded-for": "127.0.0.1, 203.0.113.9" },
      { "x-forwarded-host": "rootline.example.com" },
      { "x-real-ip": "203.0.113.9" },
      { forwarded: "for=203.0.113.9" },
    ]) {
      for (const method of ["GET", "POST"])
        expect(await status("/", headers, method), JSON.stringify(headers)).toBe(403);
    }
    expect((await send("/", { host: "rootline.example.com" })).body).toContain("rootline user add");
  });
});

describe("once shared", () => {
  test("lets nobody past but to the health check and the sign-in", async () => {
    const { send, status } = await startGate(shared);
    expect([await status("/api/health"), await status("/sign-in?next=/")]).toEqual([200, 200]);
    expect(await send("/c/acme/runs?status=failed&_rsc=1")).toMatchObject({
      status: 303,
      headers: { location: "/sign-in?next=%2Fc%2Facme%2Fruns%3Fstatus%3Dfailed" },
    });
    for (const path of [
      "/_next/static/../../users",
      "/sign-in/%2e%2e/users",
      "//x/api/health",
      "/a-page-added-later",
    ]) {
      expect(await status(path), path).toBe(303);
    }
    const { headers, body } = await send("/api/v1/companies", { "next-action": "1" }, "POST");
    expect(headers).toMatchObject({ "content-type": "application/problem+json", "www-authenticate": "Bearer" });
    expect(JSON.parse(body)).toMatchObject({ status: 401, code: "SIGN_IN_REQUIRED" });
  });

  test("refuses a change that another site's page sends with the user's cookie", async () => {
    const cookie = await cookieFor(shared, ROOT);
    vi.stubEnv("ROOTLINE_URL", "http://rootline.example.com");
    const { served, status } = await startGate(shared);
    const post = (headers) => status("/c/acme/upload", { cookie, host: "web:3000", ...headers }, "POST");
    expect(await post({ origin: "http://other.example.com" })).toBe(403);
    expect(await post({ "sec-fetch-site": "same-site" })).toBe(403);
    expect(await post({ origin: "http://web:3000" })).toBe(200);
    expect(await post({ origin: "http://rootline.example.com" })).toBe(200);
    expect(served[1].headers["x-forwarded-host"]).toBe("rootline.example.com");
  });

  test("takes a client's address from its socket, or from a trusted proxy's own entry", async () => {
    const forged = { "x-forwarded-for": "198.51.100.1, 203.0.113.9", "x-rootline-client": "198.51.100.2" };
    for (const [proxies, client] of [
      ["", "127.0.0.1"],
      ["10.0.0.5, 127.0.0.0/8", "203.0.113.9"],
    ]) {
      vi.stubEnv("ROOTLINE_TRUSTED_PROXIES", proxies);
      const { served, send } = await startGate(shared);
      await send("/sign-in", forged);
      expect(served[0].headers["x-rootline-client"]).toBe(client);
    }
  });

  test("gives every answer the security headers, with a nonce of its own", async () => {
    vi.stubEnv("ROOTLINE_URL", "https://rootline.example.com");
    const { send } = await startGate(shared);
    const answers = [await send("/sign-in"), await send("/api/metrics")].map(({ headers }) => headers);
    for (const headers of answers) {
      expect(headers).toMatchObject({ "x-frame-options": "DENY", "x-content-type-options": "nosniff" });
      expect(headers["strict-transport-security"]).toContain("max-age");
      expect(headers["content-security-policy"]).toMatch(/script-src 'nonce-[^']+' 'strict-dynamic';/);
      expect(headers["content-security-policy"]).not.toContain("unsafe");
    }
    expect(answers[0]["content-security-policy"]).not.toBe(answers[1]["content-security-policy"]);
  });
});

test("while the store is down, a change is told to retry, and the health check is still reached", async () => {
  const sql = () => Promise.reject(new Error("The database is down."));
  const { send, status } = await startGate({ store: { sql, url: "" } });
  expect(await send("/api/v1/companies", {}, "POST")).toMatchObject({ status: 503, headers: { "retry-after": "5" } });
  expect(await status("/api/health", { host: "probe.example" })).toBe(200);
});

describe("a body", () => {
  const PUSH = "/api/v1/companies/acme/pipelines/lots/push";

  test("that is declared too large is refused before any of it is sent", async () => {
    const { send } = await startGate(await freshSession());
    for (const [path, limit, words] of [
      ["/c/acme/upload", REQUEST_LIMITS.upload, "1024 MiB"],
      [PUSH, REQUEST_LIMITS.push, "32 MiB"],
      ["/c/acme", REQUEST_LIMITS.other, "40 MiB"],
    ]) {
      const answer = await send(path, { "content-length": limit + 1 }, "POST", (outgoing) => outgoing.flushHeaders());
      expect(answer).toMatchObject({ status: 413, body: expect.stringContaining(words) });
    }
  });

  test("in chunks passes at the limit, and is cut off one byte past it without ever looking whole", async () => {
    const { served, status } = await startGate(await freshSession());
    const chunked = (bytes) => (outgoing) => outgoing.write(Buffer.alloc(bytes - 1), () => outgoing.end("x"));
    expect(await status(PUSH, {}, "POST", chunked(REQUEST_LIMITS.push + 1))).toBe(413);
    expect(await status(PUSH, {}, "POST", chunked(REQUEST_LIMITS.push))).toBe(200);
    expect(served).toMatchObject([{ bytes: REQUEST_LIMITS.push }]);
  });

  test("from someone who is signed out is held to the small limit while it is still coming", async () => {
    const { status } = await startGate(shared);
    expect(await status("/sign-in", {}, "POST", (outgoing) => outgoing.write(Buffer.alloc(2 ** 20)))).toBe(413);
  });

  test("is asked for only once its request is admitted", async () => {
    const { status } = await startGate(shared);
    const sent = [];
    const onceAsked = (outgoing) => outgoing.on("continue", () => sent.push(outgoing.end("x").path));
    expect(await status(PUSH, { expect: "100-continue" }, "POST", onceAsked)).toBe(401);
    expect(await status("/sign-in", { expect: "100-continue" }, "POST", onceAsked)).toBe(200);
    expect(sent).toEqual(["/sign-in"]);
  });
});
