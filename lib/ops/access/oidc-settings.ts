import { isLoopback } from "../../base/addresses.ts";
import { RootlineError } from "../../base/errors.ts";

/** It is the last part of the callback's address. */
export const OIDC_PROVIDER = "oidc";

interface OidcSettings {
  issuer: string;
  clientId: string;
  clientSecret: string | undefined;
}

/** Undefined when sign-in is by password alone. */
export function oidcSettings(): OidcSettings | undefined {
  const issuer = process.env.ROOTLINE_OIDC_ISSUER?.trim().replace(/\/$/, "");
  const clientId = process.env.ROOTLINE_OIDC_CLIENT_ID?.trim();
  if (!issuer && !clientId) return undefined;
  if (!issuer || !clientId) {
    const message = "OIDC needs both ROOTLINE_OIDC_ISSUER and ROOTLINE_OIDC_CLIENT_ID. Set both, or neither.";
    throw new RootlineError("SETTING_INVALID", message);
  }
  const url = URL.parse(issuer);
  if (url?.protocol !== "https:" && !(url?.protocol === "http:" && isLoopback(url.hostname))) {
    throw new RootlineError("SETTING_INVALID", `ROOTLINE_OIDC_ISSUER is "${issuer}". Set it to an https:// URL.`);
  }
  return { issuer, clientId, clientSecret: process.env.ROOTLINE_OIDC_CLIENT_SECRET || undefined };
}
