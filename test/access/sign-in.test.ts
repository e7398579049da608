import { describe, expect, onTestFinished, test, vi } from "vitest";
import { finishOidcSignIn, signIn, signOut, startOidcSignIn } from "../../lib/ops/access/sign-in.ts";
import { listInstallationAudit } from "../../lib/ops/audit/list.ts";
import { createToken, listTokens, revokeToken } from "../../lib/ops/tokens/tokens.ts";
import { addFirstUser, addUser, issueFirstUserCode } from "../../lib/ops/users/add.ts";
import { listUsers } from "../../lib/ops/users/list.ts";
import { changePassword, setPassword } from "../../lib/ops/users/password.ts";
import { deleteUser, setAdministrator } from "../../lib/ops/users/standing.ts";
import { startOidcProvider } from "../support/oidc.ts";
import { newCompany } from "../support/store.ts";
import { cookieFor, cookieOf, freshSession, newUser, PASSWORD, ROOT, sessionFor, useSharedSession } from "./support.ts";

const session = useSharedSession();
const kindOf = async (own, headers = {}) => (await sessionFor(own, headers)).actor.kind;
const codeOf = (promise) =>
  promise.then(
    () => "done",
    ({ code }) => code,
  );

describe("the open local mode", () => {
  test("lasts only while Rootline is bound to loopback, has no public address and never had a user", async () => {
    const own = await freshSession();
    expect(await kindOf(own)).toBe("dashboard");
    expect(await kindOf(own, { authorization: "Bearer wrong" })).toBe("nobody");
    for (const [name, value] of [
      ["ROOTLINE_HOST", "0.0.0.0"],
      ["ROOTLINE_HOST", "::"],
      ["ROOTLINE_URL", "https://rootline.example.com"],
    ]) {
      vi.stubEnv(name, value);
      expect(await kindOf(own), value).toBe("nobody");
      vi.unstubAllEnvs();
    }
    await newUser(own);
    expect(await kindOf(own)).toBe("nobody");
    await own.store.sql`delete from users`;
    expect(await kindOf(own)).toBe("nobody");
    expect(await issueFirstUserCode(own, {})).toEqual(expect.any(String));
  });

  test("the one-time link serves one of two who use it at once, and nobody without its code", async () => {
    const own = await freshSession();
    expect(await issueFirstUserCode(own, {})).toBeUndefined();
    vi.stubEnv("ROOTLINE_HOST", "0.0.0.0");
    const code = await issueFirstUserCode(own, {});
    const nobody = await sessionFor(own, {});
    const claim = (code, email) => codeOf(addFirstUser(nobody, { code, email, password: PASSWORD }));
    expect(await claim("", "a@example.com")).toBe("LINK_INVALID");
    const outcomes = await Promise.all([claim(code, "a@example.com"), claim(code, "b@example.com")]);
    expect(outcomes.sort()).toEqual(["LINK_INVALID", "done"]);
    expect(await listUsers(own, {})).toMatchObject([{ isAdministrator: true }]);
    expect(await issueFirstUserCode(own, {})).toBeUndefined();
  });
});

describe("passwords", () => {
  test("an address signs in however it is capitalised, and its cookie works until sign-out", async () => {
    await addUser(session, { email: "Mixed.Case@Example.com", password: PASSWORD });
    const cookie = await cookieFor(session, " mixed.CASE@example.com");
    expect((await sessionFor(session, { cookie })).actor).toMatchObject({
      email: "mixed.case@example.com",
      isAdministrator: false,
    });
    expect(await kindOf(session, { cookie: cookie.replace(/\..{4}(?=[^.]*$)/, ".AAAA") })).toBe("nobody");
    await signOut(session.store, new Headers({ cookie }));
    expect(await kindOf(session, { cookie })).toBe("nobody");
    const { items } = await listInstallationAudit(session, { search: "mixed.case" });
    expect(items).toMatchObject([{ action: "user.sign_in", details: { client: "192.0.2.1" } }, { action: "user.add" }]);
  });

  test("a wrong password, an unknown address and odd input get one answer", async () => {
    const attempts = [
      [ROOT, "wrong"],
      ["none@example.com", PASSWORD],
      ["\0", ""],
      [ROOT, "x".repeat(5000)],
    ];
    for (const [email, password] of attempts) {
      expect(await codeOf(cookieFor(session, email, password, "192.0.2.2"))).toBe("SIGN_IN_FAILED");
    }
  });

  test("five wrong ones stop that client, even at once, but not the owner elsewhere; a new password lifts it", async () => {
    const email = await newUser(session);
    const attempt = (password, client) => codeOf(cookieFor(session, email, password, client));
    const codes = await Promise.all(Array.from({ length: 8 }, (_, n) => attempt("wrong", `2001:db8::${n}`)));
    expect(codes.filter((code) => code === "SIGN_IN_FAILED")).toHaveLength(5);
    expect(await attempt(PASSWORD, "2001:db8::99")).toBe("TOO_MANY_ATTEMPTS");
    expect(await attempt(PASSWORD, "192.0.2.3")).toBe("done");
    await setPassword(session, { email, password: "another password" });
    expect(await attempt("another password", "2001:db8::99")).toBe("done");
  });

  test("an account has a limit across clients, which ends with its window", async () => {
    const email = await newUser(session);
    await session.store.sql`delete from password_attempts`;
    await codeOf(cookieFor(session, email, "wrong", "192.0.2.4"));
    await session.store.sql`update password_attempts set count = 50`;
    expect(await codeOf(cookieFor(session, email, PASSWORD, "192.0.2.5"))).toBe("TOO_MANY_ATTEMPTS");
    await session.store.sql`update password_attempts set expires_at = now()`;
    expect(await codeOf(cookieFor(session, email, PASSWORD, "192.0.2.5"))).toBe("done");
  });

  test("changing one's password takes the current one and ends every session", async () => {
    const email = await newUser(session);
    const cookie = await cookieFor(session, email);
    const change = async (current) =>
      changePassword(await sessionFor(session, { cookie }), { current, password: "another password" });
    await expect(change("wrong")).rejects.toMatchObject({ issues: [{ path: "/current" }] });
    await change(PASSWORD);
    expect(await kindOf(session, { cookie })).toBe("nobody");
    expect(await codeOf(cookieFor(session, email))).toBe("SIGN_IN_FAILED");
    expect(await codeOf(cookieFor(session, email, "another password"))).toBe("done");
  });

  test("the cookie is Secure when the public address is https", async () => {
    const own = await freshSession();
    vi.stubEnv("ROOTLINE_URL", "https://rootline.example.com");
    const email = await newUser(own);
    const cookies = await signIn(own.store, new Headers(), { email, password: PASSWORD });
    expect(cookies).toEqual([
      expect.stringMatching(/^__Secure-rootline\.session_token=.*HttpOnly; Secure; SameSite=Lax/),
    ]);
    expect(await kindOf(own, { cookie: cookieOf(cookies) })).toBe("user");
  });
});

test("a removed user is signed out, and the last administrator stays, also when two go at once", async () => {
  const own = await freshSession();
  const [first, second, third] = [await newUser(own), await newUser(own, { administrator: true }), await newUser(own)];
  const cookie = await cookieFor(own, third);
  await deleteUser(own, { email: third });
  expect(await kindOf(own, { cookie })).toBe("nobody");
  const changes = [deleteUser(own, { email: first }), setAdministrator(own, { email: second, administrator: false })];
  expect((await Promise.all(changes.map(codeOf))).sort()).toEqual(["LAST_ADMINISTRATOR", "done"]);
});

test("a token is stored only as a hash, and stops when it is revoked or expires", async () => {
  const company = await newCompany(session);
  const create = async (name, days) => (await createToken(session, { company, name, role: "operator", days })).token;
  const [lasting, brief] = [await create("lasting"), await create("brief", 1)];
  const kinds = () =>
    Promise.all([lasting, brief].map((token) => kindOf(session, { authorization: `bearer ${token}` })));
  expect(await kinds()).toEqual(["token", "token"]);
  expect(await listTokens(session, { company })).toMatchObject([{ lastUsedAt: expect.any(Date) }, { expiresAt: null }]);
  const { sql } = session.store;
  expect(JSON.stringify([await sql`select * from tokens`, await sql`select * from audit_log`])).not.toContain(
    lasting.slice(9),
  );
  await sql`update tokens set expires_at = expires_at - interval '1 day'`;
  expect(await kinds()).toEqual(["token", "nobody"]);
  await revokeToken(session, { company, name: "lasting" });
  expect(await kinds()).toEqual(["nobody", "nobody"]);
});

test("OIDC signs in only a user who exists, by an address that the provider verified", async () => {
  const provider = await startOidcProvider();
  onTestFinished(provider.stop);
  for (const [name, value] of Object.entries(provider.env)) vi.stubEnv(name, value);
  const own = await freshSession();
  const email = await newUser(own, { password: undefined });

  async function visit(claims, { keepsCookie = true } = {}) {
    provider.claims = claims;
    const start = await startOidcSignIn(own.store, new Headers(), "/c/acme");
    const back = (await fetch(start.headers.get("location"), { redirect: "manual" })).headers.get("location");
    const headers = keepsCookie ? { cookie: cookieOf(start.headers.getSetCookie()) } : {};
    const end = await finishOidcSignIn(own.store, new Request(back, { headers }));
    const { actor } = await sessionFor(own, { cookie: cookieOf(end.headers.getSetCookie()) });
    return [actor.email ?? actor.kind, end.headers.get("location")];
  }

  const verified = { sub: "1", email, email_verified: true };
  const refused = (error) => ["nobody", expect.stringContaining(`/sign-in?error=${error}`)];
  expect(await visit({ sub: "1", email })).toEqual(refused("account_not_linked"));
  expect(await visit({ ...verified, email_verified: "false" })).toEqual(refused("account_not_linked"));
  expect(await visit({ ...verified, email: "stranger@example.com" })).toEqual(refused("signup_disabled"));
  expect(await visit({ ...verified, aud: "another client" })).toEqual(refused(""));
  expect(await visit(verified, { keepsCookie: false })).toEqual(refused("state"));
  expect(await visit(verified)).toEqual([email, "/c/acme"]);
  expect(await listUsers(own, {})).toHaveLength(1);
  expect(await own.store.sql`select access_token, id_token from user_accounts`).toEqual([
    { accessToken: null, idToken: null },
  ]);
});
