import { X509Certificate } from "node:crypto";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readAuthorities } from "../../lib/base/http-connect.ts";
import { UNLIMITED_REACH } from "../../lib/base/reach.ts";
import { readTlsFiles } from "../../lib/base/tls-files.ts";
import { folderWith } from "../support/folder.ts";
import { openssl, privateCertificate } from "../support/http-certificates.ts";

test.skipIf(!openssl).for([
  ["as UTF-16", (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le")],
  ["with a byte-order mark", (text) => `\uFEFF${text}`],
  ["with lone CRs", (text) => text.replaceAll("\n", "\r")],
  ["under a title in a legacy code page", (text) => Buffer.from(`friendlyName: Zürich\n${text}`, "latin1")],
])("a certificate and its key are read when saved %s", async ([, save]) => {
  const { cert, key } = privateCertificate().tls;
  const folder = folderWith({ cert: save(`${cert}`), key: save(`${key}`) });
  const [cert_file, key_file] = [join(folder, "cert"), join(folder, "key")];
  const files = await readTlsFiles({ ca_file: cert_file, cert_file, key_file }, UNLIMITED_REACH);
  const forHttp = (await readAuthorities(cert_file, UNLIMITED_REACH)).at(-1);
  for (const pem of [files.ca, files.cert, forHttp]) expect(new X509Certificate(pem).toString()).toBe(`${cert}`);
  expect(files.key).toContain(`${key}`);
});
