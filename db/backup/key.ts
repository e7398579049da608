import { existsSync, renameSync, writeFileSync } from "node:fs";
import { deriveKey, findSecretKey, secretKeyFile } from "../../lib/base/secret-key.ts";
import type { Manifest } from "./archive.ts";

/** Tells one secret key from another without giving either away. */
export function keyFingerprint(): string | undefined {
  return findSecretKey() === undefined ? undefined : deriveKey("backup fingerprint").toString("hex", 0, 8);
}

/** Installs the key if the backup holds it, and says whether the store now has the key that it was written with. */
export function restoreKey({ secret_key: key, secret_key_fingerprint: fingerprint }: Manifest): boolean {
  const matches = (): boolean => fingerprint === undefined || fingerprint === keyFingerprint();
  if (key !== undefined && !matches() && !process.env.ROOTLINE_SECRET_KEY) {
    if (existsSync(secretKeyFile())) renameSync(secretKeyFile(), `${secretKeyFile()}.before-restore`);
    writeFileSync(secretKeyFile(), `${key}\n`, { mode: 0o600, flush: true });
  }
  return matches();
}
