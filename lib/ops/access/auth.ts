import { type Auth, type BetterAuthOptions, betterAuth } from "better-auth";
import { drizzleAdapter } from "better-auth/adapters/drizzle";
import { genericOAuth } from "better-auth/plugins/generic-oauth";
import { drizzle } from "drizzle-orm/postgres-js";
import { connect } from "../../../db/connect.ts";
import { userAccounts, userSessions, users, verifications } from "../../../db/schema/access.ts";
import { deriveKey } from "../../base/secret-key.ts";
import { dashboardAddress, publicUrl } from "../../base/settings.ts";
import { auditSignIn } from "../../store/access/audit-log.ts";
import { CLIENT_HEADER } from "./local.ts";
import { OIDC_PROVIDER, oidcSettings } from "./oidc-settings.ts";

const SESSION_SECONDS = 14 * 86_400;
const NO_TOKENS = { accessToken: null, refreshToken: null, idToken: null };

// The web server and each of Next's bundles load this module anew, and all of them share one client.
const shared = globalThis as { rootlineAuth?: Map<string, Auth> };

function oidcPlugins(): BetterAuthOptions["plugins"] {
  const oidc = oidcSettings();
  if (!oidc) return [];
  const provider = {
    providerId: OIDC_PROVIDER,
    discoveryUrl: `${oidc.issuer}/.well-known/openid-configuration`,
    clientId: oidc.clientId,
    clientSecret: oidc.clientSecret,
    scopes: ["openid", "email", "profile"],
    requireIdTokenVerification: true,
    disableProviderLogout: true,
    disableSignUp: true,
  };
  return [genericOAuth({ config: [provider] })];
}

function createAuth(databaseUrl: string, plugins: BetterAuthOptions["plugins"]): Auth {
  // Drizzle changes its client's serialisers, so it gets a client of its own.
  const client = connect(databaseUrl, { max: 3, transform: {} });
  const database = drizzle(client, { casing: "snake_case" });
  const schema = { user: users, session: userSessions, account: userAccounts, verification: verifications };
  const baseURL = publicUrl()?.origin ?? `http://localhost:${dashboardAddress().port}`;
  return betterAuth<BetterAuthOptions>({
    baseURL,
    secret: deriveKey("sign-in").toString("hex"),
    database: drizzleAdapter(database, { provider: "pg", schema }),
    emailAndPassword: { enabled: true, disableSignUp: true },
    session: { expiresIn: SESSION_SECONDS, disableSessionRefresh: true },
    // No provider is trusted by name, so an identity is linked only by an address that the provider has verified.
    account: { updateAccountOnSignIn: false, accountLinking: { trustedProviders: [] } },
    databaseHooks: {
      // Rootline never calls the provider on a user's behalf, so it keeps none of its tokens.
      account: { create: { before: async (account) => ({ data: { ...account, ...NO_TOKENS } }) } },
      session: { create: { after: ({ userId, ipAddress }) => auditSignIn(client, userId, ipAddress) } },
    },
    plugins,
    onAPIError: { errorURL: "/sign-in" },
    // It counts by address alone, and only on its own routes. throttle.ts counts by account too.
    rateLimit: { enabled: false },
    telemetry: { enabled: false },
    logger: { level: "error" },
    advanced: {
      cookiePrefix: "rootline",
      useSecureCookies: baseURL.startsWith("https:"),
      ipAddress: { ipAddressHeaders: [CLIENT_HEADER] },
    },
  });
}

/**
 * better-auth on this store. Of its HTTP routes, only the OIDC callback is served. The one for OIDC is apart, since it
 * first waits for the provider, and a provider that hangs must not stop sessions and passwords.
 */
export function authFor(databaseUrl: string, use?: "oidc"): Auth {
  const key = `${use} ${databaseUrl}`;
  shared.rootlineAuth ??= new Map();
  const auth = shared.rootlineAuth.get(key) ?? createAuth(databaseUrl, use && oidcPlugins());
  shared.rootlineAuth.set(key, auth);
  return auth;
}
