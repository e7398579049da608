import { generateKeyPairSync, hash, randomUUID, sign } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";

const CLIENT_ID = "rootline";

function signToken(claims, privateKey) {
  const parts = [{ alg: "RS256", kid: "1" }, claims].map((part) =>
    Buffer.from(JSON.stringify(part)).toString("base64url"),
  );
  return `${parts.join(".")}.${sign("sha256", Buffer.from(parts.join(".")), privateKey).toString("base64url")}`;
}

/** An OpenID provider on loopback that signs in whoever `provider.claims` describes, without asking. It checks PKCE. */
export async function startOidcProvider() {
  const { publicKey, privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  const requests = new Map();
  const server = createServer(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, issuer);
    const json = (value) => response.setHeader("content-type", "application/json").end(JSON.stringify(value));
    if (pathname === "/jwks")
      return json({ keys: [{ ...publicKey.export({ format: "jwk" }), kid: "1", alg: "RS256" }] });
    if (pathname === "/authorize") {
      const code = randomUUID();
      requests.set(code, searchParams);
      const back = new URLSearchParams({ code, state: searchParams.get("state") });
      return response.writeHead(302, { location: `${searchParams.get("redirect_uri")}?${back}` }).end();
    }
    if (pathname === "/token") {
      const form = new URLSearchParams(await text(request));
      const asked = requests.get(form.get("code"));
      const challenge = hash("sha256", form.get("code_verifier") ?? "", "base64url");
      if (asked?.get("code_challenge") !== challenge) return response.writeHead(400).end();
      const iat = Math.floor(Date.now() / 1000);
      const claims = {
        iss: issuer,
        aud: CLIENT_ID,
        iat,
        exp: iat + 600,
        nonce: asked.get("nonce"),
        ...provider.claims,
      };
      return json({ access_token: "provider-token", token_type: "Bearer", id_token: signToken(claims, privateKey) });
    }
    json({
      issuer,
      authorization_endpoint: `${issuer}/authorize`,
      token_endpoint: `${issuer}/token`,
      jwks_uri: `${issuer}/jwks`,
      id_token_signing_alg_values_supported: ["RS256"],
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const issuer = `http://127.0.0.1:${server.address().port}`;
  const provider = {
    claims: {},
    env: {
      ROOTLINE_OIDC_ISSUER: issuer,
      ROOTLINE_OIDC_CLIENT_ID: CLIENT_ID,
      ROOTLINE_OIDC_CLIENT_SECRET: "client-secret",
    },
    stop: () => server.close().closeAllConnections(),
  };
  return provider;
}
