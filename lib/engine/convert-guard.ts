import { stat } from "node:fs/promises";
import { type Reach, UNLIMITED_REACH } from "../base/reach.ts";
import type { WriteFormat } from "../formats/write/formats.ts";
import { assertApart, assertKind, assertNotRead, refusal, type WrittenFile } from "./files/guard.ts";
import { isDevicePath } from "./files/output.ts";

export interface ConversionFiles {
  input: string;
  output: string;
  format: WriteFormat;
  deadLetterPath: string;
}

function writtenFiles({ output, deadLetterPath }: ConversionFiles): [WrittenFile, WrittenFile] {
  return [
    { role: "the output", path: output, flag: "the second argument" },
    { role: "the dead letters", path: deadLetterPath, flag: "--dlq" },
  ];
}

/** A database may be replaced only if it holds nothing but the table that a conversion writes. */
async function assertReplaceable(output: WrittenFile): Promise<void> {
  await assertKind(output, "sqlite");
  if (!(await stat(output.path).catch(() => undefined))?.size) return;
  const { DatabaseSync } = await import("node:sqlite");
  using database = new DatabaseSync(output.path, { readOnly: true });
  const other = database.prepare("SELECT name FROM sqlite_schema WHERE tbl_name <> 'records'").get();
  if (other) throw refusal(output, `it is a SQLite database, whose table ${other.name} would be lost`);
  // The log would be applied to the new file, and ruin it.
  const isLogged = database.prepare("PRAGMA journal_mode").get()?.journal_mode === "wal";
  if (isLogged) throw refusal(output, "it is a SQLite database with a write-ahead log, which may be in use");
}

/** Refuses outputs that would destroy the input, each other or a database. The reach does so for a glob's files. */
export async function guardConversion(conversion: ConversionFiles): Promise<Reach> {
  const [output, letters] = writtenFiles(conversion);
  async function file(path: string): Promise<string> {
    for (const written of [output, letters]) await assertNotRead(written, [{ role: "the input", path }]);
    return path;
  }
  await file(conversion.input);
  await assertApart(letters, output);
  if (conversion.format !== "sqlite") await assertKind(output, "file");
  else if (!isDevicePath(output.path)) await assertReplaceable(output);
  await assertKind(letters, "file");
  return { ...UNLIMITED_REACH, file };
}
