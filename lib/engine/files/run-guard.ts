import { glob, stat } from "node:fs/promises";
import { join, matchesGlob, resolve, sep } from "node:path";
import { RootlineError } from "../../base/errors.ts";
import { type Reach, UNLIMITED_REACH } from "../../base/reach.ts";
import { secretKeyFile } from "../../base/secret-key.ts";
import { truePath } from "../../base/true-path.ts";
import { resolveReferences } from "../../interface/references.ts";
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

const WILDCARD = /[*?[{]/;

function writtenFiles({ output, deadLetters }: FileRunOptions): [WrittenFile, WrittenFile] {
  const isDerived = !isDevicePath(output) && deadLetters.path === derivedDeadLetterPath(output, deadLetters.kind);
  return [
    { role: "the output", path: output, fix: "Name another file with --output" },
    {
      role: "the dead letters",
      path: deadLetters.path,
      fix: `Name another ${isDerived ? "--output, which they are named after, or add --dlq FILE" : "file with --dlq"}`,
    },
  ];
}

/** The glob that a source's path stands for, with the links in its fixed part followed. Undefined for one file. */
async function patternOf(path: string): Promise<string | undefined> {
  const stats = await stat(path).catch(() => undefined);
  if (stats) return stats.isDirectory() ? join(await truePath(path), "*") : undefined;
  const steps = path.split(sep === "/" ? "/" : /[\\/]/);
  const firstWild = steps.findIndex((step) => WILDCARD.test(step));
  if (firstWild === -1) return undefined;
  return join(await truePath([...steps.slice(0, firstWild), "."].join(sep)), ...steps.slice(firstWild));
}

async function assertNotMatched(written: WrittenFile, { path }: NamedFile): Promise<void> {
  const pattern = isDevicePath(written.path) ? undefined : await patternOf(path);
  if (pattern === undefined) return;
  const problem = `the source ${path} would read it as input`;
  const names = [resolve(written.path), await truePath(written.path)];
  if (names.some((name) => matchesGlob(name, pattern))) throw refusal(written, problem);
  for await (const match of glob(pattern)) {
    if (await isSameFile(written.path, match)) throw refusal(written, problem);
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
