import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { RootlineError } from "./errors.ts";

/** The folder for all that Rootline keeps: the embedded database, the secret key and companies' files. */
export function homeFolder(): string {
  return resolve(/* turbopackIgnore: true */ process.env.ROOTLINE_HOME || join(homedir(), ".rootline"));
}

/** A company's own files: uploads, and the sample's sources. */
export function companyFolder(slug: string): string {
  return join(homeFolder(), "companies", slug);
}

export interface Address {
  host: string;
  port: number;
}

/** Where the dashboard listens. */
export function dashboardAddress(): Address {
  const text = process.env.PORT?.trim() || "3000";
  const port = Number(text);
  if (!/^\d+$/.test(text) || port < 1 || port > 65_535) {
    throw new RootlineError("PORT_INVALID", `PORT is "${text}". Set it to a number from 1 to 65535.`);
  }
  return { host: process.env.ROOTLINE_HOST?.trim().replace(/^\[|\]$/g, "") || "127.0.0.1", port };
}

/** The address at which people reach the dashboard, if that is through a proxy. */
export function publicUrl(): URL | undefined {
  const text = process.env.ROOTLINE_URL?.trim();
  if (!text) return undefined;
  const url = URL.parse(text);
  if (url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`) return url;
  throw new RootlineError(
    "SETTING_INVALID",
    "ROOTLINE_URL must be an address with no path, like https://rootline.example.com.",
  );
}
