import { z } from "zod";
import { RootlineError } from "../../base/errors.ts";
import type { HttpClient } from "../../base/http.ts";
import { readStart } from "../../base/http-body.ts";
import type { HttpRequest } from "../../base/http-redirect.ts";
import { basicAuthorization } from "../../base/http-url.ts";
import type { OAuth2 } from "./auth-schema.ts";
import { type FailureContext, shown, statusError } from "./failure.ts";
import { urlSetting } from "./schema.ts";

const MAX_ANSWER_BYTES = 1024 * 1024;
const RENEW_EARLY_SECONDS = 5;

const tokenAnswer = z.object({ access_token: z.string().trim().min(1), expires_in: z.int().min(0).catch(300) });

export interface Token {
  value: string;
  /** On the clock of `performance.now()`. */
  renewAt: number;
}

function tokenRequest({ token_url, client_id, client_secret, client_auth, scope, audience }: OAuth2): HttpRequest {
  const inBody = client_auth === "body";
  const form = {
    grant_type: "client_credentials",
    ...(inBody && { client_id, client_secret }),
    ...(scope && { scope }),
    ...(audience && { audience }),
  };
  return {
    url: urlSetting(token_url, "token_url"),
    method: "POST",
    headers: {
      accept: "application/json",
      "content-type": "application/x-www-form-urlencoded",
      ...(!inBody && {
        authorization: basicAuthorization(encodeURIComponent(client_id), encodeURIComponent(client_secret)),
      }),
    },
    body: new URLSearchParams(form).toString(),
  };
}

function parseAnswer(bytes: Buffer): z.output<typeof tokenAnswer> | undefined {
  try {
    return tokenAnswer.parse(JSON.parse(new TextDecoder().decode(bytes)));
  } catch {
    return undefined;
  }
}

/** One attempt at OAuth2's client credentials grant. */
export async function fetchToken(client: HttpClient, oauth: OAuth2, failure: FailureContext): Promise<Token> {
  const askedAt = performance.now();
  const response = await client.send(tokenRequest(oauth));
  if (response.status >= 300) {
    const advice = "No token was issued. Check token_url, client_id, client_secret, scope and client_auth";
    throw await statusError(response, failure, advice);
  }
  const answer = parseAnswer(await readStart(response.body, MAX_ANSWER_BYTES));
  if (!answer) {
    // The answer is not quoted: it may hold a token under another name.
    const message = `${shown(response.url)} did not answer with JSON that has an access_token. Check that token_url is the token endpoint and not the sign-in page.`;
    throw new RootlineError("TOKEN_MISSING", message);
  }
  return { value: answer.access_token, renewAt: askedAt + Math.max(1, answer.expires_in - RENEW_EARLY_SECONDS) * 1000 };
}
