import { createHmac, hash } from "node:crypto";
import { z } from "zod";
import { RootlineError } from "../base/errors.ts";
import type { HttpClient, HttpResponse } from "../base/http.ts";
import { readStart } from "../base/http-body.ts";
import { retryAfterMs } from "../base/http-status.ts";
import { parseHttpUrl } from "../base/http-url.ts";
import { TransientError } from "../base/retry.ts";
import { nonBlank, positive } from "../interface/fields.ts";
import { referencesIn } from "../interface/references.ts";
import { batchSize, type Message, Refusal, type SinkKind, sinkFields, TOO_LARGE } from "./sink.ts";

const NOT_A_URL = "It is not a URL. Write one like https://example.com/hooks/rootline.";
const ANSWER_BYTES = 4096;
const QUOTED_CHARACTERS = 300;

const schema = z.strictObject({
  kind: z.literal("webhook").describe("Posts batches of versions as JSON."),
  ...sinkFields,
  url: z
    .string()
    .refine((url) => referencesIn(url).length > 0 || parseHttpUrl(url) !== undefined, NOT_A_URL)
    .describe("Where to post."),
  secret: nonBlank("WEBHOOK_SECRET_EMPTY")
    .optional()
    .describe("Signs each request as Standard Webhooks specifies: whsec_ and a key in base64, or any other text."),
  headers: z.record(z.string(), z.string()).default({}).describe("More headers to send."),
  ca_file: nonBlank("WEBHOOK_CA_FILE_EMPTY").optional().describe("A PEM file of a private authority to trust."),
  timeout_ms: positive("WEBHOOK_TIMEOUT_INVALID").max(600_000).default(30_000).describe("How long an answer may take."),
  batch_size: batchSize(100),
});

type Settings = z.output<typeof schema>;

function signatureHeaders(secret: string | undefined, id: string, body: string): Record<string, string> {
  const timestamp = String(Math.floor(Date.now() / 1000));
  const headers = { "webhook-id": id, "webhook-timestamp": timestamp };
  if (secret === undefined) return headers;
  const key = secret.startsWith("whsec_") ? Buffer.from(secret.slice("whsec_".length), "base64") : secret;
  const signature = createHmac("sha256", key).update(`${id}.${timestamp}.`).update(body).digest("base64");
  return { ...headers, "webhook-signature": `v1,${signature}` };
}

function failureOf({ status, headers, url }: HttpResponse, answer: string): RootlineError {
  // A secret that the receiver echoes is masked only when it is whole, so the quote ends between words.
  const start =
    answer.length > QUOTED_CHARACTERS ? answer.slice(0, QUOTED_CHARACTERS).replace(/[^\s",]*$/, "…") : answer;
  const said = `${url.host} answered ${status}${start && `: ${start.replace(/\.$/, "")}`}.`;
  if (status === 413) return new Refusal(TOO_LARGE, `${said} Let it take larger requests.`);
  if (status === 400 || status === 422) return new Refusal("WEBHOOK_REFUSED", said);
  let advice = "Check the receiver's log.";
  if (status < 400) advice = "A redirect is not followed. Set url to the address that it leads to.";
  if (status === 401 || status === 403) advice = "Check the sink's secret and headers.";
  if (status === 404 || status === 405) advice = "Check url, and that it takes a POST.";
  return new TransientError("WEBHOOK_FAILED", `${said} ${advice}`, { retryAfterMs: retryAfterMs(headers) });
}

async function post(client: HttpClient, settings: Settings, id: string, body: string): Promise<HttpResponse> {
  const url = parseHttpUrl(settings.url);
  if (!url) throw new RootlineError("WEBHOOK_URL_INVALID", `url cannot be used. ${NOT_A_URL}`, { kind: "invalid" });
  const own = Object.entries(settings.headers).map(([name, value]) => [name.toLowerCase(), value]);
  const headers = {
    "content-type": "application/json",
    ...Object.fromEntries(own),
    ...signatureHeaders(settings.secret, id, body),
  };
  const response = await client.send({ url, method: "POST", headers, body, redirects: "return" });
  // The status decides, so an answer that breaks off is as good as an empty one.
  const answer = await readStart(response.body, ANSWER_BYTES).catch(() => "");
  if (response.status < 300) return response;
  throw failureOf(
    response,
    answer
      .toString()
      .replace(/[\s\p{Cc}]+/gu, " ")
      .trim(),
  );
}

/** The same for the same batch, so that a receiver can tell a repeated request. */
function batchId(messages: readonly Message[]): string {
  return `msg_${hash("sha256", messages.map(({ versionId }) => versionId).join()).slice(0, 32)}`;
}

export const webhookSink: SinkKind<Settings> = {
  schema,
  filePointers: ["/ca_file"],
  // A hook's path is often its only key.
  destination: ({ url }) => parseHttpUrl(url)?.origin ?? url,
  async open(settings, { reach, signal }) {
    const { HttpClient } = await import("../base/http.ts");
    const client = new HttpClient({
      reach,
      signal,
      timeoutMs: settings.timeout_ms,
      caFile: settings.ca_file,
      settings: { ca: "ca_file", timeout: "timeout_ms" },
    });
    return {
      async send(messages) {
        const body = `{"type":"records","records":[${messages.map(({ json }) => json).join()}]}`;
        await post(client, settings, batchId(messages), body);
      },
      async test() {
        const { url, status } = await post(
          client,
          settings,
          `msg_${crypto.randomUUID()}`,
          '{"type":"test","records":[]}',
        );
        return `${url.host} answered ${status} to an empty batch.`;
      },
      close: () => client.close(),
    };
  },
};
