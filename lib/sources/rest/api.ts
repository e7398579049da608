import { HttpClient, type HttpResponse } from "../../base/http.ts";
import { basicAuthorization, type Parameter, withParameters } from "../../base/http-url.ts";
import { TransientError, wait } from "../../base/retry.ts";
import { resiliently } from "../resilience.ts";
import type { SourceContext } from "../source.ts";
import { type Auth, chosenAuth } from "./auth-schema.ts";
import { type FailureContext, statusError } from "./failure.ts";
import { type RestSettings, urlSetting } from "./schema.ts";
import { RestSecrets } from "./secrets.ts";
import { fetchToken, type Token } from "./token.ts";

/** A shorter wait passes before anyone wonders why nothing happens. */
const NOTABLE_WAIT_MS = 5000;

export interface Call<Result> {
  url: URL;
  headers?: Record<string, string>;
  /** The statuses that `receive` handles besides the successes. They are not failures to the breaker. */
  expected?: readonly number[];
  /** Reads the body. It is part of the attempt, so it runs again when the body is cut off. */
  receive(response: HttpResponse): Promise<Result>;
}

/** The API of one read: its connections, credentials, pace, retries and breaker. Calls must not overlap. */
export class Api {
  readonly secrets: RestSecrets;
  /** The configured URL, with the incremental cursor. */
  readonly start: URL;
  readonly queryKey: Parameter | undefined;
  readonly method: string;
  private readonly settings: RestSettings;
  private readonly context: SourceContext;
  private readonly auth: Partial<Auth>;
  private readonly client: HttpClient;
  private token: Token | undefined;
  private nextTurnAt = 0;

  constructor(settings: RestSettings, context: SourceContext) {
    const { param, since } = context.incremental ?? {};
    this.settings = settings;
    this.context = context;
    this.secrets = new RestSecrets(settings);
    this.start = withParameters(urlSetting(settings.url, "url"), param && since ? [[param, since]] : []);
    this.method = settings.method.trim().toUpperCase();
    this.auth = chosenAuth(settings.auth);
    const key = this.auth.api_key;
    this.queryKey = key?.in === "query" ? [key.name, key.value] : undefined;
    this.client = new HttpClient({
      reach: context.reach,
      signal: context.signal,
      timeoutMs: settings.timeout_ms,
      caFile: settings.ca_file,
      settings: { ca: "ca_file", timeout: "timeout_ms" },
    });
  }

  call<Result>({ url, headers = {}, expected = [], receive }: Call<Result>): Promise<Result> {
    let mayRenew = this.auth.oauth2_client_credentials !== undefined;
    return resiliently(this.settings, this.context, async () => {
      let response = await this.send(url, headers);
      if (response.status === 401 && mayRenew) {
        mayRenew = false;
        this.token = undefined;
        response.discard();
        response = await this.send(url, headers);
      }
      if (response.status >= 300 && !expected.includes(response.status)) throw await this.refusal(response);
      return receive(response).finally(response.discard);
    });
  }

  close(): Promise<void> {
    return this.client.close();
  }

  private get failureContext(): FailureContext {
    return { mask: this.secrets.mask, maxRetryAfterMs: this.settings.max_retry_after_ms };
  }

  private async refusal(response: HttpResponse): Promise<Error> {
    const error = await statusError(response, this.failureContext);
    if (error instanceof TransientError && error.retryAfterMs >= NOTABLE_WAIT_MS) {
      const message = `${response.url.host} answered ${response.status} and asked for a wait of ${Math.ceil(error.retryAfterMs / 1000)} s.`;
      this.context.warn({ code: "RATE_LIMITED", path: null, message });
    }
    return error;
  }

  /** The token is taken after every wait, so that it cannot expire during one. */
  private async send(url: URL, headers: Record<string, string>): Promise<HttpResponse> {
    const { body, requests_per_second = Infinity } = this.settings;
    const early = this.nextTurnAt - performance.now();
    if (early > 0) await wait(Math.ceil(early), this.context.signal);
    const credentials = await this.credentialHeaders();
    this.nextTurnAt = performance.now() + 1000 / requests_per_second;
    return this.client.send({
      url,
      method: this.method,
      headers: { ...headers, ...this.settings.headers, ...credentials },
      body,
      home: this.start,
      queryKey: this.queryKey,
      secrets: this.secrets.values,
    });
  }

  private async credentialHeaders(): Promise<Record<string, string>> {
    const { api_key, bearer, basic, oauth2_client_credentials: oauth } = this.auth;
    if (api_key?.in === "header") return { [api_key.name]: api_key.value.trim() };
    if (bearer) return { authorization: `Bearer ${bearer.token.trim().replace(/^Bearer +/i, "")}` };
    if (basic) return { authorization: basicAuthorization(basic.username, basic.password) };
    if (!oauth) return {};
    if (!this.token || this.token.renewAt <= performance.now()) {
      this.token = await fetchToken(this.client, oauth, this.failureContext);
      this.secrets.addToken(this.token.value);
    }
    return { authorization: `Bearer ${this.token.value}` };
  }
}
