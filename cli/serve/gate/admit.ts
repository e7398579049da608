import { describeError } from "../../../lib/base/errors.ts";
import { signInRequired } from "../../../lib/ops/access/authorise.ts";
import { identify } from "../../../lib/ops/access/identify.ts";
import { isLocalRequest, isOpenLocally } from "../../../lib/ops/access/local.ts";
import type { Session } from "../../../lib/ops/session.ts";
import { note } from "../../print.ts";
import type { Refusal } from "./refuse.ts";

export interface Visit {
  method: string;
  url: URL;
  headers: Headers;
}

const WITHOUT_SIGN_IN =
  /^\/(api\/health|api\/auth\/callback\/oidc|sign-in|sign-in\/oidc|first-user|icon\.svg|_next\/static\/.+)$/;

const NOT_LOCAL: Refusal = {
  status: 403,
  code: "NOT_LOCAL",
  message:
    "Rootline has no users yet, so it serves only requests made on its own machine, to localhost. To share it, run: rootline user add EMAIL",
};

const CROSS_SITE: Refusal = {
  status: 403,
  code: "CROSS_SITE",
  message:
    "This request came from another site's page. Behind a proxy, set ROOTLINE_URL to the address that people use.",
};

function onlyReads({ method }: Visit): boolean {
  return method === "GET" || method === "HEAD";
}

/** A page cannot forge these headers. A request without them is no browser's, so it has no cookie to abuse. */
function isCrossSite({ headers }: Visit, publicOrigin: string | undefined): boolean {
  const origin = headers.get("origin");
  if (origin === null) return !["same-origin", "none", null].includes(headers.get("sec-fetch-site"));
  const hosts = [headers.get("host"), headers.get("x-forwarded-host")?.split(",")[0]];
  return origin !== publicOrigin && !hosts.includes(URL.parse(origin)?.host ?? origin);
}

function askToSignIn(visit: Visit): Refusal {
  const { code, message } = signInRequired();
  const { url, headers } = visit;
  if (!onlyReads(visit) || url.pathname.startsWith("/api/") || /^Bearer\b/i.test(headers.get("authorization") ?? "")) {
    return { status: 401, code, message, headers: { "www-authenticate": "Bearer" } };
  }
  url.searchParams.delete("_rsc");
  const next = url.pathname + url.search;
  const location = next === "/" ? "/sign-in" : `/sign-in?${new URLSearchParams({ next })}`;
  return { status: 303, code, message, headers: { location } };
}

/** Whether a request may reach Next, and as whom. Each verb checks again, so this is the outer of two walls. */
export async function admit(
  store: Session["store"],
  visit: Visit,
  publicOrigin: string | undefined,
): Promise<Refusal | "known" | "signed out"> {
  const { url, headers } = visit;
  if (!onlyReads(visit) && isCrossSite(visit, publicOrigin)) return CROSS_SITE;
  if (!isLocalRequest(headers) && (await isOpenLocally(store.sql))) return NOT_LOCAL;
  if (WITHOUT_SIGN_IN.test(url.pathname)) return "signed out";
  if ((await identify(store, headers)).kind !== "nobody") return "known";
  // An action's own refusal shows in its form, which keeps what was typed before the session ended.
  const isAction = visit.method === "POST" && headers.has("next-action") && !url.pathname.startsWith("/api/");
  return isAction ? "signed out" : askToSignIn(visit);
}

/** When `admit` fails, no verb would work either. Next has the page and the health check that say so. */
export function withoutStore(visit: Visit, error: unknown): Refusal | "signed out" {
  if (onlyReads(visit)) return "signed out";
  note(`Cannot tell who sent a request: ${describeError(error)}`);
  const message = "Rootline cannot reach its database, so nothing was done. Try again.";
  return { status: 503, code: "STORE_UNAVAILABLE", message, headers: { "retry-after": "5" } };
}
