import { RootlineError } from "../../base/errors.ts";
import type { HttpResponse } from "../../base/http.ts";
import { shown } from "./failure.ts";
import { readsBodyFields } from "./pagination-schema.ts";
import type { RestSettings } from "./schema.ts";
import { Spool } from "./spool.ts";

/** A page whose body names the next one is held as one string. */
const MAX_HELD_PAGE_BYTES = 256 * 2 ** 20;

/** A response that has arrived whole. Close its body after use. */
export interface Download extends Pick<HttpResponse, "status" | "headers" | "url"> {
  body: Spool;
}

function checkSize(size: number, url: URL, { max_body_bytes, pagination }: RestSettings): void {
  const limit = readsBodyFields(pagination) ? Math.min(max_body_bytes, MAX_HELD_PAGE_BYTES) : max_body_bytes;
  if (size <= limit) return;
  const advice = `Ask for smaller pages${limit === max_body_bytes ? ", or raise max_body_bytes" : ""}`;
  const message = `The response from ${shown(url)} is over the limit of ${limit.toLocaleString("en")} bytes. ${advice}.`;
  throw new RootlineError("RESPONSE_TOO_LARGE", message, { kind: "too_large" });
}

export async function download(response: HttpResponse, settings: RestSettings): Promise<Download> {
  const { status, headers, url } = response;
  const body = new Spool();
  if (status === 204 || status >= 300) return { status, headers, url, body };
  try {
    checkSize(Number(headers["content-length"]) || 0, url, settings);
    for await (const piece of response.body) {
      checkSize(body.size + piece.length, url, settings);
      body.add(piece);
    }
    return { status, headers, url, body };
  } catch (error) {
    body.close();
    throw error;
  }
}
