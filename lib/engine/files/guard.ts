import { fstatSync } from "node:fs";
import { open, stat } from "node:fs/promises";
import { RootlineError } from "../../base/errors.ts";
import { truePath } from "../../base/true-path.ts";
import { isStandardOutput } from "./output.ts";

/** A file that a command reads or writes. */
export interface NamedFile {
  /** What it is to the user: "the output". */
  role: string;
  path: string;
}

export interface WrittenFile extends NamedFile {
  /** The flag that moves it elsewhere. */
  flag: string;
  /** Better advice than to name another file with that flag. */
  fix?: string;
}

/** Equal for all names of one file. A device, a pipe or a terminal has none, since writing to it destroys nothing. */
async function identity(path: string, descriptor: number | undefined): Promise<string | undefined> {
  const located = await truePath(path);
  const stats =
    descriptor === undefined
      ? await stat(path, { bigint: true }).catch(() => stat(located, { bigint: true }).catch(() => undefined))
      : fstatSync(descriptor, { bigint: true });
  if (!stats) return process.platform === "linux" ? located : located.toLowerCase();
  return stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
}

function writtenIdentity(path: string): Promise<string | undefined> {
  return identity(path, isStandardOutput(path) ? 1 : undefined);
}

export async function isSameFile(written: string, read: string): Promise<boolean> {
  const wanted = await writtenIdentity(written);
  return wanted !== undefined && wanted === (await identity(read, read === "-" ? 0 : undefined));
}

export function refusal(written: WrittenFile, problem: string): RootlineError {
  const { role, path, flag, fix = `Name another file with ${flag}` } = written;
  const message = `Cannot write ${role} to ${path || '""'}: ${problem}. ${fix}.`;
  return new RootlineError("OUTPUT_REFUSED", message, { kind: "invalid" });
}

function overlap(written: WrittenFile, other: NamedFile): RootlineError {
  return refusal(written, `that is also ${other.role}${other.path === written.path ? "" : `, ${other.path}`}`);
}

export async function assertNotRead(written: WrittenFile, read: readonly NamedFile[]): Promise<void> {
  for (const file of read) {
    if (await isSameFile(written.path, file.path)) throw overlap(written, file);
  }
}

export async function assertApart(written: WrittenFile, other: WrittenFile): Promise<void> {
  const wanted = await writtenIdentity(written.path);
  if (wanted !== undefined && wanted === (await writtenIdentity(other.path))) throw overlap(written, other);
}

const SQLITE_HEADER = Buffer.from("SQLite format 3\0");

/** The first bytes of a plain file. A pipe is not opened, since that would use up its content. */
async function startOf(path: string): Promise<Buffer> {
  if (path === "-" || !(await stat(path)).isFile()) return Buffer.alloc(0);
  await using file = await open(path);
  const { buffer, bytesRead } = await file.read(Buffer.alloc(SQLITE_HEADER.length), { position: 0 });
  return buffer.subarray(0, bytesRead);
}

export async function isSqliteFile(path: string): Promise<boolean> {
  return SQLITE_HEADER.equals(await startOf(path).catch(() => Buffer.alloc(0)));
}

/** Refuses a folder, a database that lines would replace, and lines where a database is wanted. */
export async function assertKind(written: WrittenFile, kind: "file" | "sqlite"): Promise<void> {
  const stats = await stat(written.path).catch(() => undefined);
  if (stats?.isDirectory() || written.path.endsWith("/") || written.path === "")
    throw refusal(written, "it is a folder");
  if (!stats || (stats.isFile() && stats.size === 0)) return;
  const isDatabase = await isSqliteFile(written.path);
  if (kind === "file" && isDatabase) throw refusal(written, "it is a SQLite database, whose tables would be lost");
  if (kind === "sqlite" && !isDatabase) throw refusal(written, "it exists and is no SQLite database");
}
