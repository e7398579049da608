import type { IncomingMessage, RequestListener, Server, ServerResponse } from "node:http";
import { describeError } from "../../../lib/base/errors.ts";
import { REQUEST_LIMITS } from "../../../lib/base/request-limits.ts";
import { publicUrl } from "../../../lib/base/settings.ts";
import { CLIENT_HEADER } from "../../../lib/ops/access/local.ts";
import type { Session } from "../../../lib/ops/session.ts";
import { note } from "../../print.ts";
import { admit, type Visit, withoutStore } from "./admit.ts";
import { BodyLimit, limitFor } from "./body-limit.ts";
import { clientAddress, trustedProxies } from "./client.ts";
import { contentSecurityPolicy, securityHeaders } from "./headers.ts";
import { refuse } from "./refuse.ts";

/** Node's five minutes would cut off a large upload on a slow line. */
const REQUEST_TIMEOUT_MS = 3_600_000;

function visitOf({ method = "GET", url: target = "", headers }: IncomingMessage): Visit | undefined {
  const url = target.startsWith("/") ? URL.parse(`http://rootline${target}`) : null;
  const fields = Object.entries(headers).map(([name, value]): [string, string] => [name, String(value)]);
  return url ? { method, url, headers: new Headers(fields) } : undefined;
}

/** Serves `handle` behind the checks that every request must pass. They see it as it came, before Next adds to it. */
export function serveThroughGate(server: Server, store: Session["store"], handle: RequestListener): void {
  const published = publicUrl();
  const proxies = trustedProxies();
  const fixedHeaders = securityHeaders(published?.protocol === "https:");

  async function pass(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const policy = contentSecurityPolicy(process.env.NODE_ENV === "development");
    response.setHeaders(fixedHeaders).setHeader("content-security-policy", policy);
    const visit = visitOf(request);
    if (!visit) return refuse(request, response, { status: 400, code: "BAD_PATH", message: "This is not a path." });
    const body = new BodyLimit(request, (refusal) => refuse(request, response, refusal));
    if (!body.holdTo(limitFor(visit.url.pathname))) return;

    const verdict = await admit(store, visit, published?.origin).catch((error: unknown) => withoutStore(visit, error));
    if (!request.socket.writable) return;
    if (typeof verdict === "object") return refuse(request, response, verdict);
    if (verdict === "signed out" && !body.holdTo(REQUEST_LIMITS.signedOut)) return;

    const { headers } = request;
    headers[CLIENT_HEADER] = clientAddress(request, proxies);
    // Next takes the nonce for its scripts from here.
    headers["content-security-policy"] = policy;
    // Next compares an action's origin with this, which not every proxy sends.
    if (published && headers.origin === published.origin) headers["x-forwarded-host"] = published.host;
    if (headers.expect) response.writeContinue();
    await handle(request, response);
  }

  function listen(request: IncomingMessage, response: ServerResponse): void {
    pass(request, response).catch((error: unknown) => {
      note(`A request failed: ${describeError(error)}`);
      response.destroy();
    });
  }

  server.requestTimeout = REQUEST_TIMEOUT_MS;
  server.on("request", listen).on("checkContinue", listen);
}
