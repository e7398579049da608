import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { openSource, sourceContext } from "../../../lib/sources/open.ts";
import { parseInterface } from "../../../lib/sources/parse-interface.ts";
import { folderWith } from "../../support/folder.ts";
import { findProgram } from "../../support/programs.ts";

export const OPENSSL = findProgram("openssl", "openssl");

/** The texts `from` to `to`, which are also JSON. */
export function numbers(from, to) {
  return Array.from({ length: to - from + 1 }, (_, index) => `${from + index}`);
}

export async function open(document, overrides = {}) {
  const source = openSource(
    await parseInterface({ name: "test", version: "v1", ...document }),
    sourceContext(overrides),
  );
  onTestFinished(() => source.return({ whole: false }));
  return source;
}

/** Acknowledges empty batches, and gives the first one with items unacknowledged. */
export async function nextBatch(source) {
  for (;;) {
    const { value } = await source.next();
    if (value.items.length > 0) return { ...value, texts: value.items.map((item) => item.payload.text) };
    await value.acknowledge();
  }
}

/** A continuous read in the background, until the test ends. */
export async function follow(document) {
  const cancel = new AbortController();
  const seen = { texts: [], warnings: [], batches: 0, error: undefined };
  const warn = (issue) => seen.warnings.push(issue);
  const source = await open(document, { mode: "follow", signal: cancel.signal, warn });
  const reading = (async () => {
    for await (const batch of source) {
      await batch.acknowledge();
      seen.texts.push(...batch.items.map((item) => item.payload.text));
      seen.batches++;
    }
  })().catch((error) => (seen.error = error));
  const stop = () => Promise.all([cancel.abort(), reading]);
  onTestFinished(stop);
  const until = (read) => expect.poll(() => seen.error ?? read(seen), { timeout: 60_000 });
  await until(() => seen.batches > 0).toBe(true);
  return { seen, until, stop };
}

/** The context of a stored pipeline, whose memory lasts from one read to the next. */
export function storedPipeline() {
  return { store: { companyId: 1, pipelineId: 1 }, memory: sourceContext().memory };
}

/** A self-signed certificate for one name, such as `IP:127.0.0.1`. It serves as its own authority. */
export function certificateFor(name) {
  const folder = folderWith();
  const [cert_file, key_file] = [join(folder, "cert.pem"), join(folder, "key.pem")];
  const key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-keyout", key_file];
  const names = ["-subj", "/CN=test", "-addext", `subjectAltName=${name}`];
  execFileSync(OPENSSL, ["req", "-x509", ...key, ...names, "-out", cert_file], { stdio: "pipe" });
  return { cert_file, key_file, cert: readFileSync(cert_file, "utf8"), key: readFileSync(key_file, "utf8") };
}
