import { once } from "node:events";
import { createReadStream } from "node:fs";
import { backUp, type Totals } from "../../db/backup/back-up.ts";
import { restore } from "../../db/backup/restore.ts";
import { reachDatabase } from "../../db/open.ts";
import { AtomicFile } from "../../lib/base/atomic-file.ts";
import { fileError, RootlineError } from "../../lib/base/errors.ts";
import { plural } from "../../lib/base/plural.ts";
import { findSecretKey, secretKeyFile } from "../../lib/base/secret-key.ts";
import type { JsonFlag } from "../flags.ts";
import { interruptSignal } from "../interrupt.ts";
import { note, print, printJson } from "../print.ts";

const STANDARD_STREAM = "-";

interface Flags extends JsonFlag {
  includeKey?: boolean;
}

function warn(text: string): void {
  note(`Warning: ${text}`);
}

function describe({ rows, files }: Totals): string {
  return `${plural(rows, "row")} and ${plural(files, "file")}`;
}

function defaultName(): string {
  return `rootline-${new Date().toISOString().replace(/[-:]|\.\d+/g, "")}.tar.zst`;
}

function keyAdvice(isIncluded: boolean): string {
  if (findSecretKey() === undefined) return "No secret key is set here. If this store has one, keep a copy of it too.";
  if (isIncluded) return "The backup holds the secret key, so guard it as you would the stored secrets themselves.";
  const place = process.env.ROOTLINE_SECRET_KEY ? "ROOTLINE_SECRET_KEY" : secretKeyFile();
  return `The secret key is not in the backup. Keep a copy of ${place} somewhere else: stored secrets cannot be read without it.`;
}

export async function backUpTo(path: string = defaultName(), { json, includeKey = false }: Flags): Promise<void> {
  if (path === STANDARD_STREAM && process.stdout.isTTY) {
    throw new RootlineError("OUTPUT_IS_TERMINAL", "A backup is not text. Name a file, or redirect the output.");
  }
  const signal = interruptSignal();
  await using file = path === STANDARD_STREAM ? undefined : await AtomicFile.create(path, 0o600);
  async function write(bytes: Uint8Array): Promise<void> {
    signal.throwIfAborted();
    if (file) await file.write(bytes);
    else if (!process.stdout.write(bytes)) await once(process.stdout, "drain");
  }
  // The store is not migrated first: a backup taken before an upgrade must still suit the old version.
  const database = await reachDatabase();
  const totals = await backUp(database.sql, { write, warn, includeKey }).finally(database.close);
  await file?.publish();
  if (!file) note(`Saved ${describe(totals)}.`);
  else if (json) printJson({ file: path, ...totals });
  else print(`Saved ${describe(totals)} in ${path}`);
  note(keyAdvice(includeKey));
}

async function* readBackup(path: string, signal: AbortSignal): AsyncGenerator<Uint8Array> {
  try {
    for await (const chunk of path === STANDARD_STREAM ? process.stdin : createReadStream(path)) {
      signal.throwIfAborted();
      yield chunk;
    }
  } catch (error) {
    throw fileError("read", path, error);
  }
}

export async function restoreFrom(path: string, { json }: Flags): Promise<void> {
  const input = readBackup(path, interruptSignal());
  const database = await reachDatabase();
  const { createdAt, hasItsKey, ...totals } = await restore(database.sql, input, warn).finally(database.close);
  if (json) printJson({ ...totals, created_at: createdAt, secret_key_matches: hasItsKey });
  else print(`Restored ${describe(totals)}, as they were at ${createdAt}.`);
  if (hasItsKey) return;
  warn(
    `The secret key that this store was written with is not here. Before you start Rootline, copy the old secret.key to ${secretKeyFile()}, or set ROOTLINE_SECRET_KEY to it. Without it, stored secrets must be entered again, and redacted fields get new hashes.`,
  );
}
