import { finishOidcSignIn } from "../../../../../lib/ops/access/sign-in.ts";
import { currentSession } from "../../../../_server/session.ts";

export async function GET(request: Request): Promise<Response> {
  return finishOidcSignIn((await currentSession()).store, request);
}
