import { describe, expect, onTestFinished, test, vi } from "vitest";
import { startApi } from "../../support/http.ts";
import { BY_PAGE, pipeline, read } from "./support.ts";

const basic = (pair) => `Basic ${Buffer.from(pair).toString("base64")}`;
const oauth = (issuer, more = {}) => ({
  kind: "oauth2_client_credentials",
  oauth2_client_credentials: { token_url: issuer.url, client_id: "plant 1", client_secret: "s3cret&=+", ...more },
});
const startIssuer = (more = {}) => startApi(({ number }) => ({ json: { access_token: `token-${number}`, ...more } }));
const sent = (api) => api.requests.map(({ headers }) => headers.authorization);

test("sends the method, headers and body as they are, and adds no content type", async () => {
  const api = await startApi(() => ({ json: [] }));
  await read({ url: api.url, method: "post", headers: { "X-Plant": "7" }, body: '{"q": "é"}' });
  await read({ url: api.url, body: "q" });
  expect(api.requests).toMatchObject([
    { method: "POST", headers: { "x-plant": "7" }, body: '{"q": "é"}' },
    { method: "GET", body: "q" },
  ]);
  expect(api.requests[0].headers["content-type"]).toBeUndefined();
});

test.for([
  [{ api_key: { in: "header", name: "X-Key", value: "abc\n" } }, { "x-key": "abc" }],
  [{ kind: "bearer", bearer: { token: "abc" } }, { authorization: "Bearer abc" }],
  [{ kind: "basic", basic: { username: "zoë", password: "a:b" } }, { authorization: basic("zoë:a:b") }],
])("authenticates with %j", async ([auth, headers]) => {
  const api = await startApi(() => ({ json: [] }));
  await read({ url: api.url, auth });
  expect(api.requests[0].headers).toMatchObject(headers);
});

test("a user and password in the URL are sent as Basic, and the locator shows no secret", async () => {
  const api = await startApi(() => ({ json: [1] }));
  const { batches } = await read({ url: `http://ops:p%40ssword@127.0.0.1:${api.port}/?api_key=k3y-k3y&line=2` });
  expect(sent(api)).toEqual([basic("ops:p@ssword")]);
  expect(batches[0].metadata.source_details.locator).toBe(`http://ops:***@127.0.0.1:${api.port}/?api_key=***&line=2`);
});

describe("OAuth2", () => {
  test("posts the form once and uses the token for every page", async () => {
    const issuer = await startIssuer();
    const api = await startApi(({ number }) => ({ json: number < 3 ? [number] : [] }));
    await read({ url: api.url, auth: oauth(issuer, { scope: "a b" }), pagination: BY_PAGE });
    const body = "grant_type=client_credentials&client_id=plant+1&client_secret=s3cret%26%3D%2B&scope=a+b";
    expect(issuer.requests).toMatchObject([{ method: "POST", body }]);
    expect([sent(issuer), sent(api)]).toEqual([[undefined], Array(3).fill("Bearer token-1")]);
  });

  test("can send the client's secret in a Basic header instead", async () => {
    const issuer = await startIssuer();
    const api = await startApi(() => ({ json: [] }));
    await read({ url: api.url, auth: oauth(issuer, { client_auth: "basic", audience: "mes" }) });
    expect(issuer.requests[0].body).toBe("grant_type=client_credentials&audience=mes");
    expect(sent(issuer)).toEqual([basic("plant%201:s3cret%26%3D%2B")]);
  });

  test("renews once on 401, without using up an attempt", async () => {
    const issuer = await startIssuer();
    const api = await startApi(({ number }) => (number === 2 ? { json: [1] } : { status: 401 }));
    const lots = pipeline({ url: api.url, auth: oauth(issuer), retry: { max_attempts: 1 } });
    expect((await lots.run()).texts).toEqual(["1"]);
    expect((await lots.run()).error.message).toContain("The credentials are missing, wrong or expired");
    expect(sent(api)).toEqual([1, 2, 3, 4].map((number) => `Bearer token-${number}`));
  });

  test("a token that expires during a rate-limit wait is not sent again", async () => {
    const issuer = await startIssuer({ expires_in: 1 });
    const api = await startApi(({ number }) =>
      number === 1 ? { status: 429, headers: { "retry-after": "1.1" } } : { json: [1] },
    );
    await read({ url: api.url, auth: oauth(issuer) });
    expect(sent(api)).toEqual(["Bearer token-1", "Bearer token-2"]);
  });

  test("a passing failure of the issuer is retried, and an answer without a token is explained", async () => {
    const issuer = await startApi(({ number }) => (number === 1 ? { status: 503 } : { json: { token: "misplaced" } }));
    const { error } = await read({ url: issuer.url, auth: oauth(issuer), pagination: BY_PAGE });
    expect([error.code, issuer.requests.length]).toEqual(["TOKEN_MISSING", 2]);
    expect(error.message).not.toContain("misplaced");
  });
});

describe("secrets", () => {
  test("those that a server echoes are masked in the error", async () => {
    const echo = await startApi(({ url, headers, body }) => ({
      status: 400,
      json: { got: [url, headers.authorization, headers["x-api-key"], body] },
    }));
    const issuer = await startIssuer();
    const messages = [];
    for (const rest of [
      { auth: { api_key: { in: "query", name: "k", value: "s3cret/+ é" } } },
      { auth: { kind: "basic", basic: { username: "s3cret-as-user" } } },
      { headers: { "X-Api-Key": "s3cret-header" } },
      { auth: oauth(issuer) },
      { auth: oauth(echo) },
    ]) {
      messages.push((await read({ url: echo.url, ...rest })).error.message);
    }
    for (const message of messages) expect(message).toMatch(/answered 400 Bad Request\. It said: .*\*\*\*/);
    expect(messages.join()).not.toMatch(/s3cret|token-1|czNjcmV0/);
  });

  test("a long answer is not cut in the middle of a reference's value", async () => {
    vi.stubEnv("PLANT_CODE", "s3cret".repeat(9));
    onTestFinished(() => vi.unstubAllEnvs());
    const api = await startApi(({ headers }) => ({ status: 400, body: `${"word ".repeat(56)}${headers["x-plant"]}` }));
    const { error } = await read({ url: api.url, headers: { "X-Plant": "${PLANT_CODE}" } });
    expect(error.message).toContain("word…");
  });

  test.for(["redirect", "next link"])("a %s to another origin gets none", async (how) => {
    const other = await startApi(() => ({ json: [2] }));
    const api = await startApi(({ query }) => {
      const target = `${other.url}/?k=${query.k}&p=2`;
      return how === "redirect"
        ? { status: 302, headers: { location: target } }
        : { json: [], headers: { link: `<${target}>; rel=next` } };
    });
    const { texts } = await read({
      url: `http://ops:s3cret-password@127.0.0.1:${api.port}`,
      headers: { "X-Anything": "s3cret-header", Accept: "application/json" },
      auth: { api_key: { in: "query", name: "k", value: "s3cret-key" } },
      pagination: { kind: "link_header" },
    });
    expect(texts).toEqual(["2"]);
    expect(other.requests).toMatchObject([{ url: "/?p=2", headers: { accept: "application/json" } }]);
    expect(JSON.stringify(other.requests)).not.toMatch(/s3cret|authorization/);
  });

  test("a redirect on the same origin keeps them", async () => {
    const api = await startApi(({ path }) =>
      path === "/v2" ? { json: [] } : { status: 301, headers: { location: "/v2" } },
    );
    await read({
      url: api.url,
      headers: { "X-Plant": "7" },
      auth: { api_key: { in: "query", name: "k", value: "v" } },
    });
    expect(api.requests[1]).toMatchObject({ url: "/v2?k=v", headers: { "x-plant": "7" } });
  });

  test("the client's secret does not follow the issuer's redirect to another origin", async () => {
    const other = await startIssuer();
    const issuer = await startApi(() => ({ status: 307, headers: { location: other.url } }));
    expect((await read({ url: issuer.url, auth: oauth(issuer) })).error.code).toBe("REDIRECT_REFUSED");
    expect(other.requests).toEqual([]);
  });
});
