import { createCipheriv, createDecipheriv, randomBytes } from "node:crypto";
import { deriveKey } from "./secret-key.ts";

const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/** Encrypts text under the secret key. `place` binds it to where it is kept, so that it cannot be moved elsewhere. */
export function seal(text: string, place: string): Buffer {
  const nonce = randomBytes(NONCE_BYTES);
  const cipher = createCipheriv("aes-256-gcm", deriveKey("secrets"), nonce).setAAD(Buffer.from(place));
  const encrypted = Buffer.concat([cipher.update(text), cipher.final()]);
  return Buffer.concat([nonce, cipher.getAuthTag(), encrypted]);
}

/** Undefined when the key or the place is not the one it was sealed with. */
export function unseal(sealed: Buffer, place: string): string | undefined {
  const decipher = createDecipheriv("aes-256-gcm", deriveKey("secrets"), sealed.subarray(0, NONCE_BYTES), {
    authTagLength: TAG_BYTES,
  });
  try {
    decipher.setAAD(Buffer.from(place)).setAuthTag(sealed.subarray(NONCE_BYTES, NONCE_BYTES + TAG_BYTES));
    return Buffer.concat([decipher.update(sealed.subarray(NONCE_BYTES + TAG_BYTES)), decipher.final()]).toString();
  } catch {
    return undefined;
  }
}
