import { authorise } from "../../../lib/ops/access/authorise.ts";
import type { Download } from "../../../lib/ops/download.ts";
import type { Session } from "../../../lib/ops/session.ts";
import { wireText } from "../../../lib/ops/wire.ts";
import { downloadResponse } from "../../_server/download.ts";
import { API_ROOT } from "./endpoint.ts";
import { ENDPOINTS } from "./endpoints/index.ts";
import { readInput } from "./input.ts";
import { type Match, matchPath } from "./match.ts";
import { openApiDocument } from "./openapi.ts";
import { problem, problemOf } from "./problem.ts";

const DESCRIPTION_PATH = "/openapi.json";

function json(text: string, status = 200): Response {
  const headers = { "content-type": "application/json", "cache-control": "no-store" };
  return new Response(`${text}\n`, { status, headers });
}

async function call({ endpoint, params }: Match, request: Request, session: Session): Promise<Response> {
  const { verb, status, givesFile } = endpoint;
  // Before the body is read, so that nobody without the right can make the server parse one.
  authorise(session.actor, verb.spec.needs, params.company);
  const result = await verb(session, (await readInput(endpoint, request, params)) as never);
  if (givesFile) return downloadResponse(result as Download);
  if (status === 204) return new Response(null, { status });
  // Every list has the shape of a page, so that any can come to be paged.
  return json(wireText(Array.isArray(result) ? { items: result, next: null } : result), status);
}

function notAllowed(methods: string[]): Response {
  const allow = methods.flatMap((method) => (method === "GET" ? [method, "HEAD"] : method)).join(", ");
  return problem({ status: 405, code: "METHOD_NOT_ALLOWED", detail: `This path takes ${allow}.` }, { allow });
}

async function answer(request: Request, session: Session): Promise<Response> {
  authorise(session.actor, "anyone signed in");
  const path = new URL(request.url).pathname.slice(API_ROOT.length);
  const method = request.method === "HEAD" ? "GET" : request.method;
  if (path === DESCRIPTION_PATH)
    return method === "GET" ? json(JSON.stringify(openApiDocument(ENDPOINTS))) : notAllowed(["GET"]);
  const matches = matchPath(ENDPOINTS, path);
  const match = matches.find(({ endpoint }) => endpoint.method === method);
  if (match) return call(match, request, session);
  if (matches.length > 0) return notAllowed(matches.map(({ endpoint }) => endpoint.method));
  const detail = `The API has no such path. ${API_ROOT}${DESCRIPTION_PATH} lists them all.`;
  return problem({ status: 404, code: "PATH_NOT_FOUND", detail });
}

/** Answers any request below `API_ROOT`. It never throws. */
export async function handleApi(request: Request, getSession: () => Promise<Session>): Promise<Response> {
  const response = await getSession()
    .then((session) => answer(request, session))
    .catch(problemOf);
  // Many clients read no answer until they have sent everything. The web server limits how much that can be.
  if (request.body && !request.body.locked) request.body.pipeTo(new WritableStream()).catch(() => {});
  if (request.method !== "HEAD") return response;
  await response.body?.cancel();
  return new Response(null, response);
}
