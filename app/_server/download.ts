import { create as attachment } from "content-disposition";
import { describeError, type ErrorKind, RootlineError } from "../../lib/base/errors.ts";
import type { Download } from "../../lib/ops/download.ts";
import type { Verb } from "../../lib/ops/verb.ts";
import { currentSession } from "./session.ts";

export const HTTP_STATUSES: Record<ErrorKind, number> = {
  invalid: 400,
  unauthenticated: 401,
  forbidden: 403,
  not_found: 404,
  conflict: 409,
  too_large: 413,
  unsupported: 415,
  busy: 429,
  failed: 500,
};

/** The first bytes are awaited, so that a file that cannot be made gets an error in place of a cut-off body. */
export async function downloadResponse({ filename, contentType, bytes }: Download): Promise<Response> {
  const pieces = bytes[Symbol.asyncIterator]();
  let first: IteratorResult<Uint8Array> | undefined = await pieces.next();
  const body = new ReadableStream<Uint8Array>({
    async pull(controller) {
      const piece = first ?? (await pieces.next());
      first = undefined;
      if (piece.done) controller.close();
      else controller.enqueue(piece.value);
    },
    cancel: async () => void (await pieces.return?.()),
  });
  return new Response(body, {
    headers: {
      "content-type": contentType,
      "content-disposition": attachment(filename.replace(/^\.|[\p{C}/\\:*?"<>|%]/gu, "_")),
      "cache-control": "no-store",
      "x-content-type-options": "nosniff",
    },
  });
}

/** Calls a verb for a route, and streams the file that it makes. */
export async function sendDownload<Input>(verb: Verb<Input, Download>, input: NoInfer<Input>): Promise<Response> {
  const session = await currentSession();
  try {
    return await downloadResponse(await verb(session, input));
  } catch (error) {
    if (!(error instanceof RootlineError)) throw error;
    return new Response(`${describeError(error)}\n`, { status: HTTP_STATUSES[error.kind] });
  }
}
