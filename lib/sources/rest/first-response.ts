import type { HttpResponse } from "../../base/http.ts";
import { readStart } from "../../base/http-body.ts";
import { maskError } from "../../base/mask.ts";
import { maskFor } from "../../interface/credentials.ts";
import { resolveReferences } from "../../interface/references.ts";
import { validateOrThrow } from "../../interface/validate.ts";
import type { SourceContext } from "../source.ts";
import { Api } from "./api.ts";
import { pagerFor } from "./pager.ts";
import { restSettings } from "./schema.ts";

const SAMPLE_BYTES = 16 * 2 ** 20;

export interface FirstResponse extends Pick<HttpResponse, "status" | "headers"> {
  /** The body without its Content-Encoding, up to 16 MiB. */
  bytes: Buffer;
  /** False when the body went on past `bytes`. */
  isWhole: boolean;
}

/**
 * The first response of a REST source, for proposing its format and paging. `rest` is the interface's `driver.rest`
 * block, and `{ url }` is enough. It fails as a read does. The headers and bytes are the server's own, and unmasked.
 */
export async function fetchFirstResponse(rest: unknown, context: SourceContext): Promise<FirstResponse> {
  const resolved = await resolveReferences(validateOrThrow(restSettings, rest, "The request"), context, "/driver/rest");
  const { pagination } = resolved.settings;
  const api = new Api(resolved.settings, context);
  try {
    const pager = pagination && pagerFor(pagination, api.start);
    return await api.call({
      url: pager ? pager.urlOf(pager.first) : api.start,
      async receive({ status, headers, body }) {
        const bytes = await readStart(body, SAMPLE_BYTES + 1);
        return { status, headers, bytes: bytes.subarray(0, SAMPLE_BYTES), isWhole: bytes.length <= SAMPLE_BYTES };
      },
    });
  } catch (error) {
    throw context.signal.aborted ? context.signal.reason : maskError(error, maskFor(resolved, ["/ca_file"]));
  } finally {
    await api.close();
  }
}
