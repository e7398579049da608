import { RootlineError } from "../../base/errors.ts";
import { insertAuditEntry } from "../../store/installation/audit.ts";
import type { Session } from "../session.ts";
import { emailAddress } from "../users/fields.ts";
import { authFor } from "./auth.ts";
import { CLIENT_HEADER } from "./local.ts";
import { OIDC_PROVIDER } from "./oidc-settings.ts";
import { throttled } from "./throttle.ts";

type Store = Session["store"];

function isRefusal(error: unknown): boolean {
  return [400, 401].includes((error as { statusCode?: number }).statusCode ?? 0);
}

/** Gives the values for `Set-Cookie`. An unknown address and a wrong password get the same answer. */
export async function signIn(
  { sql, url }: Store,
  headers: Headers,
  given: { email: string; password: string },
): Promise<string[]> {
  const email = emailAddress.safeParse(given.email).data ?? "";
  const client = headers.get(CLIENT_HEADER) ?? "";
  const signedIn = await throttled(sql, { email, client }, () =>
    authFor(url)
      .api.signInEmail({ body: { email, password: given.password }, headers, returnHeaders: true })
      .catch((error: unknown) => (isRefusal(error) ? undefined : Promise.reject(error))),
  );
  if (signedIn) return signedIn.headers.getSetCookie();
  // What was typed is kept only if it is an address, since it may be a password in the wrong field.
  const entry = { companyId: null, actor: "nobody", action: "user.sign_in_failed", subject: email };
  await insertAuditEntry(sql, { ...entry, details: { client } });
  throw new RootlineError("SIGN_IN_FAILED", "The email address or the password is wrong.", { kind: "unauthenticated" });
}

/** Ends the session in the store, and gives the values for `Set-Cookie` that clear it. */
export async function signOut({ url }: Store, headers: Headers): Promise<string[]> {
  return (await authFor(url).api.signOut({ headers, returnHeaders: true })).headers.getSetCookie();
}

/** Sends the browser to the OIDC provider. `next` is the path to come back to. */
export async function startOidcSignIn({ url }: Store, headers: Headers, next: string): Promise<Response> {
  const body = { provider: OIDC_PROVIDER, callbackURL: next, errorCallbackURL: "/sign-in" };
  const started = await authFor(url, "oidc")
    .api.signInSocial({ body, headers, returnHeaders: true })
    .catch(() => undefined);
  const reply = new Headers(started?.headers.getSetCookie().map((cookie): [string, string] => ["set-cookie", cookie]));
  reply.set("location", started?.response.url ?? "/sign-in?error=provider_unavailable");
  return new Response(null, { status: 303, headers: reply });
}

/** Answers the browser's return from the provider. */
export function finishOidcSignIn({ url }: Store, request: Request): Promise<Response> {
  return authFor(url, "oidc").handler(request);
}
