import { presentToken } from "../../store/access/tokens.ts";
import { findUser } from "../../store/access/users.ts";
import type { Actor, Session } from "../session.ts";
import { isLocalRequest, isOpenLocally } from "./local.ts";

const NOBODY: Actor = { kind: "nobody" };

async function signedIn({ sql, url }: Session["store"], headers: Headers): Promise<Actor> {
  if (!headers.get("cookie")?.includes("rootline.session_token")) return NOBODY;
  // An installation without users never loads it.
  const { authFor } = await import("./auth.ts");
  const session = await authFor(url).api.getSession({ headers });
  const user = session && (await findUser(sql, session.user.email));
  if (!user) return NOBODY;
  const { id, email, name, isAdministrator } = user;
  const roles = new Map(user.roles.map(({ company, role }) => [company, role]));
  return { kind: "user", id, email, name, isAdministrator, roles };
}

/** Who sent a request. A token decides alone, so a bad one never falls back on a cookie or on the open local mode. */
export async function identify(store: Session["store"], headers: Headers): Promise<Actor> {
  const bearer = /^Bearer\b\s*(.*)$/i.exec(headers.get("authorization") ?? "");
  if (bearer) {
    const holder = await presentToken(store.sql, bearer[1] ?? "");
    return holder ? { kind: "token", ...holder } : NOBODY;
  }
  if (await isOpenLocally(store.sql)) return isLocalRequest(headers) ? { kind: "dashboard" } : NOBODY;
  return signedIn(store, headers);
}
