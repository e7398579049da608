import { hkdfSync, randomBytes, randomUUID } from "node:crypto";
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { errorCode, RootlineError } from "./errors.ts";
import { homeFolder } from "./settings.ts";

export function secretKeyFile(): string {
  return join(homeFolder(), "secret.key");
}

/** Makes the key file unless a key exists. Linking makes two first starts agree on one key. */
export function ensureSecretKey(): void {
  if (process.env.ROOTLINE_SECRET_KEY || existsSync(secretKeyFile())) return;
  mkdirSync(homeFolder(), { recursive: true });
  const draft = `${secretKeyFile()}.${randomUUID()}`;
  writeFileSync(draft, `${randomBytes(32).toString("hex")}\n`, { mode: 0o600, flush: true });
  try {
    linkSync(draft, secretKeyFile());
  } catch (error) {
    if (errorCode(error) !== "EEXIST") throw error;
  } finally {
    rmSync(draft);
  }
}

/** The file may have been written anew from a password manager, and Windows PowerShell saves text as UTF-16. */
function readKeyIn(path: string): string {
  const bytes = readFileSync(path);
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[bytes.toString("hex", 0, 2)];
  const key = new TextDecoder(encoding).decode(bytes).trim();
  if (key !== "") return key;
  throw new RootlineError(
    "SECRET_KEY_MISSING",
    `${path} is empty. Put the secret key back, or delete the file to start with a new key.`,
  );
}

export function findSecretKey(): string | undefined {
  if (process.env.ROOTLINE_SECRET_KEY) return process.env.ROOTLINE_SECRET_KEY;
  return existsSync(secretKeyFile()) ? readKeyIn(secretKeyFile()) : undefined;
}

function readSecretKey(): string {
  const key = findSecretKey();
  if (key !== undefined) return key;
  throw new RootlineError(
    "SECRET_KEY_MISSING",
    "This needs a secret key. Set ROOTLINE_SECRET_KEY to a long random text, such as the output of `openssl rand -hex 32`, and keep it the same from then on.",
  );
}

/** A 32-byte key for one purpose, so that no two uses share a key. */
export function deriveKey(purpose: string): Buffer {
  return Buffer.from(hkdfSync("sha256", readSecretKey(), "rootline", purpose, 32));
}
