import { startOidcSignIn } from "../../../../lib/ops/access/sign-in.ts";
import { localPath } from "../../../_access/cookies.ts";
import { requestQuery } from "../../../_server/address.ts";
import { currentSession } from "../../../_server/session.ts";

export async function GET(request: Request): Promise<Response> {
  return startOidcSignIn((await currentSession()).store, request.headers, localPath(requestQuery(request).next));
}
