import { z } from "zod";
import { nonBlank, rules } from "../../interface/fields.ts";

const apiKey = z.strictObject({
  in: z.enum(["header", "query"]).default("header").describe("Where the key goes."),
  name: nonBlank("REST_AUTH_API_KEY_NAME_EMPTY").describe("The header or query parameter."),
  value: nonBlank("REST_AUTH_API_KEY_VALUE_EMPTY").describe("The key."),
});

const bearer = z.strictObject({
  token: nonBlank("REST_AUTH_BEARER_TOKEN_EMPTY").describe("The token, without the word Bearer."),
});

const basic = z.strictObject({
  username: z.string().describe("The user name, or the API key where a service asks for it here."),
  password: z.string().default("").describe("The password."),
});

const oauth2 = z.strictObject({
  token_url: nonBlank("REST_AUTH_OAUTH2_TOKEN_URL_EMPTY").describe("Where tokens are issued."),
  client_id: nonBlank("REST_AUTH_OAUTH2_CLIENT_ID_EMPTY").describe("The client's id."),
  client_secret: nonBlank("REST_AUTH_OAUTH2_CLIENT_SECRET_EMPTY").describe("The client's secret."),
  scope: z.string().optional().describe("The scopes to ask for, separated by spaces."),
  audience: z.string().optional().describe("The API that the token is for, where the issuer asks for it."),
  client_auth: z
    .enum(["body", "basic"])
    .default("body")
    .describe("Whether the id and secret go in the form or in a Basic header."),
});

const fields = z.strictObject({
  kind: z
    .enum(["api_key", "bearer", "basic", "oauth2_client_credentials"])
    .default("api_key")
    .describe("Which of the blocks beside it is used."),
  api_key: apiKey.optional().describe("A key in a header or in the query."),
  bearer: bearer.optional().describe("A fixed token in the Authorization header."),
  basic: basic.optional().describe("A user name and password."),
  oauth2_client_credentials: oauth2.optional().describe("A token that is fetched, and renewed when it expires."),
});

export type Auth = z.output<typeof fields>;
export type OAuth2 = z.output<typeof oauth2>;

/** How the issue codes of this kind of authentication start. */
export function authCodePrefix({ kind }: Auth): string {
  return `REST_AUTH_${kind === "oauth2_client_credentials" ? "OAUTH2" : kind.toUpperCase()}`;
}

export const authSchema = fields.check(
  rules<Auth>((auth, report) => {
    if (!Object.hasOwn(fields.shape, auth.kind) || auth[auth.kind] !== undefined) return;
    const message = `The kind "${auth.kind}" needs its settings here. Add them, or change the kind.`;
    report(`${authCodePrefix(auth)}_REQUIRED`, [auth.kind], message);
  }),
);

/** The settings with only the block that `kind` chooses. */
export function chosenAuth(auth: Auth | undefined): Partial<Auth> {
  return auth ? { [auth.kind]: auth[auth.kind] } : {};
}
