import { X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { RootlineError } from "../../../lib/base/errors.ts";
import { proxyFor } from "../../../lib/base/http-proxy.ts";
import { UNLIMITED_REACH } from "../../../lib/base/reach.ts";
import { folderWith } from "../../support/folder.ts";
import { startApi, startHttpProxy } from "../../support/http.ts";
import { openssl, privateCertificate } from "../../support/http-certificates.ts";
import { startProxy } from "../../support/tcp-proxy.ts";
import { read } from "./support.ts";

const one = () => ({ json: [1] });

function refuse() {
  throw new RootlineError("OUT_OF_REACH", "That is out of reach.");
}

const barring = ({ port }) => ({
  reach: { ...UNLIMITED_REACH, unconfined: undefined, address: (_ip, asked) => asked === port && refuse() },
});

beforeEach(() => {
  for (const name of ["HTTP_PROXY", "HTTPS_PROXY", "NO_PROXY"]) vi.stubEnv(name, "").stubEnv(name.toLowerCase(), "");
});
afterEach(() => vi.unstubAllEnvs());

describe.skipIf(!openssl)("TLS", () => {
  test("a private authority is refused with the fix, and trusted as PEM, UTF-16 or DER", async () => {
    const { tls, caFile } = privateCertificate();
    const { url } = await startApi(one, { tls });
    expect((await read({ url })).error.message).toMatch(/not trusted here.*ca_file/);
    const pem = readFileSync(caFile, "utf8");
    const saved = {
      pem,
      utf16: Buffer.from(`\ufeff${pem.replaceAll("\n", "\r\n")}`, "utf16le"),
      der: new X509Certificate(pem).raw,
    };
    const folder = folderWith({ ...saved, junk: "not a certificate" });
    for (const name of Object.keys(saved))
      expect((await read({ url, ca_file: join(folder, name) })).texts).toEqual(["1"]);
    expect((await read({ url, ca_file: join(folder, "junk") })).error.code).toBe("CA_FILE_INVALID");
    expect((await read({ url, ca_file: join(folder, "absent") })).error.message).toContain("does not exist");
    expect((await read({ url, ca_file: caFile }, { reach: { ...UNLIMITED_REACH, file: refuse } })).error.code).toBe(
      "OUT_OF_REACH",
    );
  });

  test.for([
    ["CERTIFICATE_EXPIRED", { days: -1 }],
    ["CERTIFICATE_WRONG_HOST", { host: "other.test" }],
  ])("%s is told apart and not retried", async ([code, options]) => {
    const { tls, caFile } = privateCertificate(options);
    const { error } = await read({ url: (await startApi(one, { tls })).url, ca_file: caFile });
    expect(error).toMatchObject({ code, message: expect.not.stringContaining("Gave up") });
  });

  test("goes through HTTPS_PROXY in a tunnel that shows the proxy no credential of the API", async () => {
    const { tls, caFile } = privateCertificate();
    const [api, proxy] = [await startApi(one, { tls }), await startHttpProxy()];
    vi.stubEnv("https_proxy", proxy.url.replace("//", "//ops:pw@"));
    const auth = { kind: "bearer", bearer: { token: "s3cret" } };
    expect((await read({ url: api.url, ca_file: caFile, auth })).texts).toEqual(["1"]);
    expect(proxy.requests).toMatchObject([{ method: "CONNECT", headers: { "proxy-authorization": "Basic b3BzOnB3" } }]);
    expect(JSON.stringify(proxy.requests)).not.toContain("s3cret");
    expect(api.requests[0].headers["proxy-authorization"]).toBeUndefined();
    await expect.poll(proxy.connections).toBe(0);
  });

  test("the wrong scheme is named, either way round", async () => {
    const [plain, secure] = [await startApi(one), await startApi(one, privateCertificate())];
    expect((await read({ url: `https://localhost:${plain.port}` })).error.message).toContain("did not answer with TLS");
    expect((await read({ url: `http://localhost:${secure.port}` })).error.message).toMatch(/closed before|https/);
  });
});

test("a cancel during the TLS handshake ends the read and closes the socket", async () => {
  const silent = await startProxy((await startApi(one)).port);
  silent.stall();
  const cancel = new AbortController();
  const reading = read({ url: `https://127.0.0.1:${silent.port}`, timeout_ms: 600_000 }, { signal: cancel.signal });
  await expect.poll(silent.connections, { timeout: 30_000 }).toBe(1);
  cancel.abort(new Error("Cancelled."));
  expect((await reading).error.message).toBe("Cancelled.");
  await expect.poll(silent.connections).toBe(0);
});

describe("proxies", () => {
  test("HTTP_PROXY gets the request, with a name that only it can resolve", async () => {
    const [api, proxy] = [await startApi(one), await startHttpProxy()];
    vi.stubEnv("http_proxy", proxy.url.replace("http://", ""));
    expect((await read({ url: `http://mes.test:${api.port}/lots` })).texts).toEqual(["1"]);
    expect(proxy.requests).toMatchObject([{ url: `http://mes.test:${api.port}/lots` }]);
  });

  test.for(["http", "https"])(
    "a proxy that refuses its password for %s says so, without the password",
    async (scheme) => {
      const [api, proxy] = [await startApi(one), await startHttpProxy({ refuse: 407 })];
      vi.stubEnv("http_proxy", proxy.url.replace("//", "//ops:s3cret@"));
      const { error } = await read({ url: `${scheme}://localhost:${api.port}` });
      expect(error.message).toMatch(/^The proxy 127\.0\.0\.1:\d+ answered 407 .*Check the user and password/);
    },
  );

  test.for([
    ["plant.test", "http://mes.plant.test", true],
    ["a.test, .PLANT.test", "http://plant.test", true],
    ["plant.test", "http://myplant.test", false],
    ["plant.test:443", "https://plant.test", true],
    ["plant.test:443", "http://plant.test", false],
    ["10.0.0.0/8", "http://10.1.2.3", true],
    ["10.0.0.0/8,10.0.0.0/99", "http://11.1.2.3", false],
    ["::1", "http://[::1]:81", true],
    ["*", "http://plant.test", true],
  ])("NO_PROXY=%s exempts %s: %s", ([exemptions, url, isDirect]) => {
    vi.stubEnv("http_proxy", "proxy.test:3128");
    vi.stubEnv("no_proxy", exemptions);
    expect(proxyFor(new URL(url)) === undefined).toBe(isDirect);
  });
});

describe.for(["directly", "through a proxy"])("reach, %s", (route) => {
  test.for(["the URL", "a name", "a redirect", "a next link", "the token endpoint"])(
    "is asked about %s",
    async (what) => {
      if (route !== "directly") vi.stubEnv("http_proxy", (await startHttpProxy()).url);
      const barred = await startApi(one);
      const api = await startApi(({ path }) =>
        path === "/moved"
          ? { status: 302, headers: { location: barred.url } }
          : { json: [], headers: { link: `<${barred.url}>; rel=next` } },
      );
      const oauth2_client_credentials = { token_url: barred.url, client_id: "i", client_secret: "s" };
      const rest = {
        "the URL": { url: barred.url },
        "a name": { url: `http://localhost:${barred.port}` },
        "a redirect": { url: `${api.url}/moved` },
        "a next link": { url: api.url, pagination: { kind: "link_header" } },
        "the token endpoint": { url: api.url, auth: { kind: "oauth2_client_credentials", oauth2_client_credentials } },
      }[what];
      expect((await read(rest, barring(barred))).error.code).toBe("OUT_OF_REACH");
      expect(barred.requests).toEqual([]);
    },
  );
});

test("a redirect loop ends", async () => {
  const api = await startApi(() => ({ status: 302, headers: { location: "/" } }));
  expect((await read({ url: api.url })).error.code).toBe("REDIRECT_LOOP");
  expect(api.requests).toHaveLength(11);
});

test.for([
  [302, { method: "GET", body: "" }],
  [307, { method: "POST", body: "q" }],
])("a POST that is redirected by %i goes on as %j", async ([status, request]) => {
  const api = await startApi(({ number }) => (number === 1 ? { status, headers: { location: "/b" } } : one()));
  await read({ url: api.url, method: "POST", body: "q" });
  expect(api.requests[1]).toMatchObject(request);
});

test("a header with a line break is refused before anything is sent", async () => {
  const api = await startApi(one);
  expect((await read({ url: api.url, headers: { "X-Plant": "a\r\nb" } })).error.code).toBe("REQUEST_INVALID");
  expect(api.requests).toEqual([]);
});
