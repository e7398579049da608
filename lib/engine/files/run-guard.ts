import { glob } from "node:fs/promises";
import { dirname, join, matchesGlob, relative } from "node:path";
import { RootlineError } from "../../base/errors.ts";
import { type Reach, UNLIMITED_REACH } from "../../base/reach.ts";
import { secretKeyFile } from "../../base/secret-key.ts";
import { truePath } from "../../base/true-path.ts";
import { resolveReferences } from "../../interface/references.ts";
import { isGlob } from "../../sources/file/drop-folder.ts";
import { localFiles } from "../../sources/local-files.ts";
import type { Interface } from "../../sources/parse-interface.ts";
import { derivedDeadLetterPath } from "./dead-letter-sink.ts";
import {
  assertApart,
  assertKind,
  assertNotRead,
  isSameFile,
  type NamedFile,
  refusal,
  type WrittenFile,
} from "./guard.ts";
import { isDevicePath } from "./output.ts";
import type { FileRunOptions } from "./run-options.ts";

function writtenFiles({ output, deadLetters }: FileRunOptions): [WrittenFile, WrittenFile] {
  const isDerived = !isDevicePath(output) && deadLetters.path === derivedDeadLetterPath(output, deadLetters.kind);
  const fix = isDerived ? "Name another --output, which they are named after, or add --dlq FILE" : undefined;
  return [
    { role: "the output", path: output, flag: "--output" },
    {
      role: "the dead letters",
      path: deadLetters.path,
      flag: "--dlq",
      fix,
    },
  ];
}

/** An output in a drop folder would be read as input, in this run or the next. */
async function assertNotMatched(written: WrittenFile, { path }: NamedFile): Promise<void> {
  if (isDevicePath(written.path) || !(await isGlob(path))) return;
  let folder = dirname(path);
  while (await isGlob(folder)) folder = dirname(folder);
  const pattern = relative(folder, path);
  const problem = `the source ${path} would read it as input`;
  const names = [relative(folder, written.path), relative(await truePath(folder), await truePath(written.path))];
  if (names.some((name) => matchesGlob(name, pattern))) throw refusal(written, problem);
  for await (const match of glob(pattern, { cwd: folder })) {
    if (await isSameFile(written.path, join(folder, match))) throw refusal(written, problem);
  }
}

/** A table may be appended to while it is replayed, but not run after run: its rows would double each time. */
async function assertNotReplayed(
  options: FileRunOptions,
  [records, letters]: [WrittenFile, WrittenFile],
): Promise<void> {
  const { replay, deadLetters, runs } = options;
  if (!replay) return;
  const replayed = [{ role: "the file being replayed", path: replay.path }];
  await assertNotRead(records, replayed);
  if (replay.kind === "file" || deadLetters.kind === "file") {
    const fix =
      "Give the replay an --output of its own, and a --dlq if you name one. `rootline merge` then joins its records to the earlier ones";
    return assertNotRead({ ...letters, fix }, replayed);
  }
  const isSameTable = replay.table.toLowerCase() === deadLetters.table.toLowerCase();
  if (runs > 1 && isSameTable && (await isSameFile(letters.path, replay.path))) {
    const message = `Each run would replay the dead letters that the one before added to ${replay.table} in ${replay.path}. Name another table with --dlq-table, or run once.`;
    throw new RootlineError("OUTPUT_REFUSED", message, { kind: "invalid" });
  }
}

/** A replay opens no source, so it must not fail for want of the source's variables. */
async function sourcePaths(definition: Interface, options: FileRunOptions): Promise<string[]> {
  const { driver } = definition;
  const resolved = options.replay
    ? undefined
    : await resolveReferences(driver, { reach: guardedReach(options) }, "/driver");
  return localFiles({ ...definition, driver: resolved?.settings ?? driver }).map(({ path }) => path);
}

/** Refuses outputs that would destroy or feed something that the run reads, or each other. */
export async function guardRun(options: FileRunOptions, definition: Interface): Promise<void> {
  const written = writtenFiles(options);
  const [records, letters] = written;
  const sources = (await sourcePaths(definition, options)).map((path) => ({ role: "a file of the source", path }));
  const read = [
    { role: "the interface", path: options.interfacePath },
    { role: "the allowlist", path: options.allowlistPath },
    { role: "the secret key", path: secretKeyFile() },
    ...(options.input === undefined ? [] : [{ role: "the input", path: options.input }]),
    ...sources,
  ];
  await assertApart(letters, records);
  await assertNotReplayed(options, written);
  for (const file of written) {
    await assertNotRead(file, read);
    for (const source of options.replay ? [] : sources) await assertNotMatched(file, source);
  }
  await assertKind(records, "file");
  await assertKind(letters, options.deadLetters.kind);
}

/** Catches the files whose names show only as the source opens them, such as a certificate or a file that a setting refers to. */
export function guardedReach(options: FileRunOptions): Reach {
  return {
    ...UNLIMITED_REACH,
    async file(path) {
      for (const file of writtenFiles(options)) await assertNotRead(file, [{ role: "a file of the source", path }]);
      return path;
    },
  };
}
