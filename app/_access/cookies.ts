import { parseSetCookieHeader, toCookieOptions } from "better-auth/cookies";
import { cookies, headers } from "next/headers";
import { redirect } from "next/navigation";
import { RootlineError } from "../../lib/base/errors.ts";
import { signIn } from "../../lib/ops/access/sign-in.ts";
import { type Result, refusal } from "../_kit/result.ts";
import { currentSession } from "../_server/session.ts";

/** A server action can set a cookie only through Next. */
export async function setCookies(values: readonly string[]): Promise<void> {
  const jar = await cookies();
  for (const [name, cookie] of values.flatMap((value) => [...parseSetCookieHeader(value)])) {
    jar.set(name, cookie.value, toCookieOptions(cookie));
  }
}

/** The path in a `next` parameter, unless it would lead to another site. */
export function localPath(next: string | undefined): string {
  const url = URL.parse(next ?? "/", "http://rootline");
  return url?.origin === "http://rootline" && !url.pathname.startsWith("//") ? url.pathname + url.search : "/";
}

export async function signInAndGo(email: string, password: string, next: string): Promise<Result> {
  const { store } = await currentSession();
  try {
    await setCookies(await signIn(store, new Headers(await headers()), { email, password }));
  } catch (error) {
    if (error instanceof RootlineError) return refusal(error);
    throw error;
  }
  redirect(localPath(next));
}
