import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { folderWith } from "./folder.ts";
import { findProgram } from "./programs.ts";

export const openssl = findProgram("openssl", "openssl");

/** A new private authority's file, and a server's `tls` options with a certificate from it. Negative days: expired. */
export function privateCertificate({ host = "localhost", days = 2 } = {}) {
  const cwd = folderWith({ names: `subjectAltName=DNS:${host}` });
  const run = (line) => execFileSync(openssl, line.split(" "), { cwd, stdio: "pipe" });
  const newKey = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes";
  run(`req -x509 ${newKey} -subj /CN=Plant-CA -days 2 -keyout ca.key -out ca.pem`);
  run(`req ${newKey} -subj /CN=${host} -keyout key.pem -out request.pem`);
  const signing = "x509 -req -in request.pem -CA ca.pem -CAkey ca.key -extfile names -out cert.pem";
  try {
    run(`${signing} -days ${days}`);
  } catch {
    // OpenSSL 3.4 and later refuse negative days, and take dates instead.
    run(`${signing} -not_before 20200101000000Z -not_after 20200102000000Z`);
  }
  const [key, cert] = ["key.pem", "cert.pem"].map((name) => readFileSync(join(cwd, name)));
  return { caFile: join(cwd, "ca.pem"), tls: { key, cert } };
}
