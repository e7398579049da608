import { join } from "node:path";
import { credsAuthenticator, nkeys } from "nats";
import { describe, expect, test } from "vitest";
import { RootlineError } from "../../../lib/base/errors.ts";
import { UNLIMITED_REACH } from "../../../lib/base/reach.ts";
import { connectNats } from "../../../lib/clients/nats/connect.ts";
import { folderWith } from "../../support/folder.ts";
import { NATS_SERVER, natsInterface, startNats } from "../../support/nats.ts";
import { readSource } from "../../support/source.ts";
import { startProxy } from "../../support/tcp-proxy.ts";
import { certificateFor, OPENSSL } from "./support.ts";

/** "connected", or the failure's code and sentence. */
async function attempt(settings, reach = UNLIMITED_REACH) {
  try {
    using link = await connectNats(settings, reach, new AbortController().signal);
    await link.client.flush();
    return "connected";
  } catch (error) {
    return `${error.code}: ${error.message}`;
  }
}

function signedToken(issuer, subject, nats) {
  const encode = (value) => Buffer.from(JSON.stringify(value)).toString("base64url");
  const claims = { iss: issuer.getPublicKey(), sub: subject.getPublicKey(), nats: { version: 2, ...nats } };
  const signed = `${encode({ typ: "JWT", alg: "ed25519-nkey" })}.${encode(claims)}`;
  return `${signed}.${Buffer.from(issuer.sign(Buffer.from(signed))).toString("base64url")}`;
}

describe.skipIf(!NATS_SERVER)("logging in to NATS", () => {
  test("by user and password, also in the URL", async () => {
    const config = 'authorization { user: ann, password: "p@ss word" }';
    const { url, port } = await startNats({ config, login: { user: "ann", pass: "p@ss word" } });
    expect(await attempt({ servers: [url], username: "ann", password: "p@ss word" })).toBe("connected");
    expect(await attempt({ servers: [`nats://ann:p%40ss%20word@127.0.0.1:${port}`] })).toBe("connected");
    expect(await attempt({ servers: [`nats://ann:wrong@127.0.0.1:${port}`] })).toBe(
      `LOGIN_REFUSED: NATS at 127.0.0.1:${port} refused the login. Check username and password, token or credentials_file.`,
    );
  });

  test("by token", async () => {
    const { url } = await startNats({ config: "authorization { token: right }", login: { token: "right" } });
    expect(await attempt({ servers: [url], token: "right" })).toBe("connected");
    expect(await attempt({ servers: [url] })).toMatch(/^LOGIN_REFUSED/);
  });

  test("by a credentials file", async () => {
    const [operator, account, user] = [nkeys.createOperator(), nkeys.createAccount(), nkeys.createUser()];
    const limits = { subs: -1, data: -1, payload: -1 };
    const accountToken = signedToken(operator, account, { type: "account", limits: { ...limits, conn: -1 } });
    const block = (name, text) => `-----BEGIN ${name}-----\n${text}\n------END ${name}------\n`;
    const creds =
      block("NATS USER JWT", signedToken(account, user, { type: "user", ...limits })) +
      block("USER NKEY SEED", Buffer.from(user.getSeed()).toString());
    const config = `operator: "${signedToken(operator, operator, { type: "operator" })}"
      resolver: MEMORY
      resolver_preload { ${account.getPublicKey()}: "${accountToken}" }`;
    const { url } = await startNats({ config, login: { authenticator: credsAuthenticator(Buffer.from(creds)) } });
    const folder = folderWith({ good: creds, windows: creds.replaceAll("\n", "\r\n"), bad: "hello" });
    const using = (name) => attempt({ servers: [url], credentials_file: join(folder, name) });
    expect([await using("good"), await using("windows")]).toEqual(["connected", "connected"]);
    expect(await using("bad")).toContain("not a .creds file");
    expect(await using("absent")).toMatch(/^FILE_UNREADABLE/);
  });

  test("names a permission that the user lacks", async () => {
    const config = `jetstream {}
      authorization { users: [{ user: admin, password: a },
        { user: ann, password: a, permissions: { publish: { deny: "$JS.API.CONSUMER.MSG.>" } } }] }`;
    const nats = await startNats({ config, login: { user: "admin", pass: "a" } });
    await nats.addStream("plant");
    await nats.publish("plant.a", ["1"]);
    const reading = readSource(natsInterface(nats.port, { username: "ann", password: "a" }));
    await expect(reading).rejects.toThrow("denies this user a publish to $JS.API.CONSUMER.MSG.NEXT.plant.rootline.");
  });
});

describe.skipIf(!NATS_SERVER || !OPENSSL)("NATS over TLS", () => {
  async function startSecure(name, more = "") {
    const { cert_file, key_file, cert, key } = certificateFor(name);
    const config = `tls { cert_file: "${cert_file}", key_file: "${key_file}", ca_file: "${cert_file}", timeout: 30\n${more} }`;
    const nats = await startNats({ config, login: { tls: { cert, key, rejectUnauthorized: false } } });
    return { ...nats, cert_file, key_file };
  }

  test("trusts only the named authority, also when only the server asks for TLS", async () => {
    const { url, cert_file } = await startSecure("IP:127.0.0.1");
    expect(await attempt({ servers: [url], tls: { ca_file: cert_file } })).toBe("connected");
    expect(await attempt({ servers: [url] })).toMatch(/^CERTIFICATE_UNTRUSTED: .* tls\.ca_file\.$/);
  });

  test("checks the certificate against the name that was given", async () => {
    const { url, port, cert_file } = await startSecure("DNS:localhost");
    const tls = { ca_file: cert_file };
    expect(await attempt({ servers: [`tls://localhost:${port}`], tls })).toBe("connected");
    expect(await attempt({ servers: [url], tls })).toMatch(/^CERTIFICATE_WRONG_HOST/);
  });

  test("shows a client certificate", async () => {
    const { url, cert_file, key_file } = await startSecure("IP:127.0.0.1", "verify: true");
    const tls = { ca_file: cert_file, cert_file, key_file };
    expect(await attempt({ servers: [url], tls })).toBe("connected");
    const other = certificateFor("DNS:other").key_file;
    expect(await attempt({ servers: [url], tls: { ...tls, key_file: other } })).toMatch(/^TLS_FILE_INVALID/);
    // The server refuses after the handshake, and its reset can overtake the alert that says why.
    expect(await attempt({ servers: [url], tls: { ca_file: cert_file } })).toMatch(/client certificate|^CONNECTION_/);
  });

  test("never falls back to plain text", async () => {
    const { port } = await startNats();
    expect(await attempt({ servers: [`tls://127.0.0.1:${port}`] })).toContain("does not offer TLS");
  });
});

describe.skipIf(!NATS_SERVER)("reaching NATS", () => {
  test("tries the next server when one is down, and says so when all are", async () => {
    const [down, up] = [await startNats(), await startNats()];
    await down.client.close();
    await down.stop();
    expect(await attempt({ servers: [down.url, up.url] })).toBe("connected");
    expect(await attempt({ servers: [down.url] })).toMatch(/^CONNECTION_REFUSED/);
  });

  test("opens no connection to an address that is out of reach", async () => {
    const proxy = await startProxy((await startNats()).port);
    function address(ip) {
      throw new RootlineError("OUT_OF_REACH", ip);
    }
    const servers = [`127.0.0.1:${proxy.port}`];
    expect(await attempt({ servers }, { ...UNLIMITED_REACH, address })).toBe("OUT_OF_REACH: 127.0.0.1");
    expect(proxy.accepted()).toBe(0);
  });

  test("names a missing stream", async () => {
    const { port } = await startNats();
    await expect(readSource(natsInterface(port))).rejects.toThrow("has no stream named plant");
  });

  test("gives up on a server without JetStream, even in a continuous read", async () => {
    const { port } = await startNats({ config: "" });
    await expect(readSource(natsInterface(port), { mode: "follow" })).rejects.toThrow(/with -js.*after 5 attempts/);
  });
});
