import { STATUS_CODES } from "node:http";
import { RootlineError } from "../../base/errors.ts";
import type { HttpResponse } from "../../base/http.ts";
import { readStart } from "../../base/http-body.ts";
import { isTransientStatus, retryAfterMs } from "../../base/http-status.ts";
import type { Mask } from "../../base/mask.ts";
import { TransientError } from "../../base/retry.ts";

const READ_BYTES = 16 * 1024;
const QUOTED_CHARACTERS = 300;

const ADVICE: Record<number, string> = {
  400: "Check the URL's parameters, the body and the paging settings",
  401: "The credentials are missing, wrong or expired. Check auth",
  403: "The credentials are wrong or lack the right to read this. Check auth and the account's permissions",
  404: "Check the URL's path",
  405: "Check the method",
  406: "Check the Accept header",
  415: "Set Content-Type in headers to what the body is",
  429: "Set requests_per_second below the API's limit, or raise retry.max_attempts",
};

export interface FailureContext {
  mask: Mask;
  maxRetryAfterMs: number;
}

/** A URL for a message. Its query and user are left out, since either may be a secret. */
export function shown({ origin, pathname }: URL): string {
  return origin + pathname;
}

export function isHtml(text: string, contentType = ""): boolean {
  const start = text.replace(/<\?xml[^>]*>|<!--.*?-->/gs, "").trimStart();
  if (/^<(?:!doctype\s+html|html)[\s>]/i.test(start)) return true;
  return (
    /html/i.test(contentType) && /^<(?:head|body|meta|title|script|form|div|h1|p|br|b|a|center)[\s/>]/i.test(start)
  );
}

/** A server's words, safe for one line of a terminal. They are cut between words, so that no secret is cut in two. */
export function quote(text: string, mask: Mask): string {
  const line = mask(text)
    .replace(/[\s\p{Cc}\p{Cf}]+/gu, " ")
    .trim();
  if (line.length <= QUOTED_CHARACTERS) return line;
  return `${line.slice(0, Math.max(0, ...[" ", '"'].map((gap) => line.lastIndexOf(gap, QUOTED_CHARACTERS))))}…`;
}

export function titleOf(html: string, mask: Mask): string {
  return quote(/<title[^<>]*>([^<]*)</i.exec(html)?.[1] ?? "", mask);
}

async function explanationIn({ body, headers }: HttpResponse, mask: Mask): Promise<string> {
  // The status is the news, whatever becomes of the body.
  const text = await readStart(body, READ_BYTES).then(String, () => "");
  const words = isHtml(text, headers["content-type"]) ? titleOf(text, mask) : quote(text, mask);
  return words && !words.includes("\ufffd") ? ` It said: ${words.replace(/\.$/, "")}.` : "";
}

/** The error for a status that is not a success. `advice` replaces the usual advice for a refusal. */
export async function statusError(
  response: HttpResponse,
  { mask, maxRetryAfterMs }: FailureContext,
  advice?: string,
): Promise<RootlineError> {
  const { status, headers, url } = response;
  const code = `HTTP_${status}`;
  const answer = `${status} ${STATUS_CODES[status] ?? ""}`.trim();
  const what = `${mask(shown(url))} answered ${answer}.${await explanationIn(response, mask)}`;
  const usual = ADVICE[status] ?? (status >= 500 ? "The fault is on the server's side. Try again later" : ADVICE[400]);
  const wait = retryAfterMs(headers);
  // Some APIs answer 403 to a client that is too fast.
  if (!isTransientStatus(status) && !(status === 403 && wait > 0)) {
    return new RootlineError(code, `${what} ${advice ?? usual}.`);
  }
  if (wait <= maxRetryAfterMs) return new TransientError(code, `${what} ${usual}.`, { retryAfterMs: wait });
  const tooLong = `It asks for a wait of ${Math.ceil(wait / 1000)} s. Run again after that, or raise max_retry_after_ms.`;
  return new RootlineError(code, `${what} ${tooLong}`);
}
