import { randomBytes } from "node:crypto";
import { afterAll, afterEach, beforeAll, vi } from "vitest";
import { ensureSecretKey } from "../../lib/base/secret-key.ts";
import { identify } from "../../lib/ops/access/identify.ts";
import { signIn } from "../../lib/ops/access/sign-in.ts";
import { addUser } from "../../lib/ops/users/add.ts";
import { createDatabase } from "../support/postgres.ts";
import { useSession } from "../support/store.ts";

export const PASSWORD = "correct horse battery";
export const ROOT = "root@example.com";

afterEach(() => void vi.unstubAllEnvs());

/** The command line's session on a store whose first user exists. */
export function useSharedSession() {
  const session = useSession();
  beforeAll(async () => {
    ensureSecretKey();
    await addUser(session, { email: ROOT, password: PASSWORD });
  });
  return session;
}

const spareStores = [];
afterAll(() => Promise.all(spareStores.map((store) => store.drop())));

/** The command line's session on a new store with no users. */
export async function freshSession() {
  ensureSecretKey();
  spareStores.push(await createDatabase());
  return { store: spareStores.at(-1), actor: { kind: "command line" } };
}

export async function newUser(session, more = {}) {
  const email = `u-${randomBytes(4).toString("hex")}@example.com`;
  await addUser(session, { email, password: PASSWORD, ...more });
  return email;
}

/** The `Cookie` header that a browser would send after these `Set-Cookie` values. */
export function cookieOf(setCookies) {
  return setCookies.map((value) => value.split(";")[0]).join("; ");
}

export async function cookieFor({ store }, email, password = PASSWORD, client = "192.0.2.1") {
  return cookieOf(await signIn(store, new Headers({ "x-rootline-client": client }), { email, password }));
}

/** The session of a request with these headers. */
export async function sessionFor({ store }, headers) {
  return { store, actor: await identify(store, new Headers({ host: "localhost:3000", ...headers })) };
}
