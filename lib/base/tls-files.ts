import { readFile } from "node:fs/promises";
import { createSecureContext } from "node:tls";
import { describeError, fileError, RootlineError } from "./errors.ts";
import type { Reach } from "./reach.ts";

export interface TlsSettings {
  ca_file?: string;
  cert_file?: string;
  key_file?: string;
}

export interface TlsFiles {
  ca?: string;
  cert?: string;
  key?: string;
}

/** A certificate, a key or credentials. Such a file is ASCII, and `text` is that, however an editor saved it. */
export async function readKeyFile(path: string, reach: Reach): Promise<{ bytes: Buffer; text: string }> {
  const bytes = await readFile(await reach.file(path)).catch((error: unknown) => {
    throw fileError("read", path, error);
  });
  // This drops a byte-order mark, and the zero bytes of UTF-16.
  const ascii = Buffer.from(bytes.filter((byte) => byte > 0 && byte < 0x80));
  return { bytes, text: ascii.toString().replace(/\r\n?/g, "\n") };
}

async function readPem(path: string | undefined, reach: Reach): Promise<string | undefined> {
  if (path === undefined) return undefined;
  const { text } = await readKeyFile(path, reach);
  if (text.includes("-----BEGIN ")) return text;
  throw new RootlineError("TLS_FILE_INVALID", `${path} is not a PEM file. Convert it, for example with openssl.`);
}

/** Reads the files of a `tls` block, and checks that the certificate and its key belong together. */
export async function readTlsFiles({ ca_file, cert_file, key_file }: TlsSettings, reach: Reach): Promise<TlsFiles> {
  const files = {
    ca: await readPem(ca_file, reach),
    cert: await readPem(cert_file, reach),
    key: await readPem(key_file, reach),
  };
  try {
    createSecureContext(files);
  } catch (error) {
    const message = `${cert_file} and ${key_file} cannot be used (${describeError(error)}). Name a certificate and its own key, without a passphrase.`;
    throw new RootlineError("TLS_FILE_INVALID", message, { cause: error });
  }
  return files;
}
