import { connection } from "next/server";
import { currentSession } from "../../../_server/session.ts";
import { handleApi } from "../../_http/handle.ts";

async function handle(request: Request): Promise<Response> {
  await connection();
  return handleApi(request, currentSession);
}

export {
  handle as GET,
  handle as HEAD,
  handle as POST,
  handle as PUT,
  handle as PATCH,
  handle as DELETE,
  handle as OPTIONS,
};
