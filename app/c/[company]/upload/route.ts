import { RootlineError } from "../../../../lib/base/errors.ts";
import { addUpload, uploadToPipeline } from "../../../../lib/ops/uploads/upload.ts";
import { refusal } from "../../../_kit/result.ts";
import { numberIn, type RouteProps, requestQuery } from "../../../_server/address.ts";
import { HTTP_STATUSES } from "../../../_server/download.ts";
import { currentSession } from "../../../_server/session.ts";

async function* bodyOf(request: Request): AsyncGenerator<Uint8Array> {
  const reader = request.body?.getReader();
  try {
    for (let next = await reader?.read(); next && !next.done; next = await reader?.read()) yield next.value;
  } catch (cause) {
    throw new RootlineError("UPLOAD_CUT_OFF", "The upload broke off. Send it again.", { kind: "invalid", cause });
  }
}

/** Takes a file as the request's body, which a server action would hold in memory. With `pipeline`, it runs the file. */
export async function POST(request: Request, { params }: RouteProps<"company">): Promise<Response> {
  const { filename = "", pipeline } = requestQuery(request);
  const size = numberIn(request.headers.get("content-length") ?? undefined);
  const file = { company: (await params).company, filename, size, content: bodyOf(request) };
  const session = await currentSession();
  try {
    const value =
      pipeline === undefined
        ? { name: (await addUpload(session, file)).name }
        : { run: (await uploadToPipeline(session, { ...file, pipeline })).id };
    return Response.json({ ok: true, value });
  } catch (error) {
    if (!(error instanceof RootlineError)) throw error;
    return Response.json(refusal(error), { status: HTTP_STATUSES[error.kind] });
  }
}
