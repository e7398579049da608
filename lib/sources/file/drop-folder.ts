import { glob, opendir, stat } from "node:fs/promises";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { describeError, fileError, type Issue, RootlineError } from "../../base/errors.ts";
import { isLitter } from "../../formats/read/packed/member.ts";
import type { Batch, Source, SourceContext } from "../source.ts";
import type { FileConfig } from "./driver.ts";
import { fileBatches } from "./file-batches.ts";
import { type StampedFile, stampFile } from "./stamp.ts";

/** A file is taken once it has not changed for this long. A run waits for that a few times, then leaves it. */
const QUIET_MS = 1000;
const MAX_WAITS = 5;

const GLOB_CHARACTERS = /[*?[{]/;

/** The stamps of the files that were read to their end, and how far an interrupted one got. */
const progress = z.object({ read: z.array(z.string()), stamp: z.string().optional(), items: z.int().optional() });

function exists(path: string): Promise<boolean> {
  return stat(path).then(
    () => true,
    () => false,
  );
}

/** A file whose own name has brackets or a star is that file. */
export async function isGlob(input: string): Promise<boolean> {
  return GLOB_CHARACTERS.test(input) && !(await exists(input));
}

/** The paths that match, in an order that does not depend on the machine, with `day-2` before `day-10`. */
async function matches(pattern: string, { reach }: SourceContext): Promise<string[]> {
  let folder = dirname(pattern);
  while (await isGlob(folder)) folder = dirname(folder);
  const cwd = await reach.file(folder);
  const paths: string[] = [];
  try {
    // The glob itself would take a folder that is missing or closed for an empty one.
    await (await opendir(cwd)).close();
    for await (const match of glob(relative(folder, pattern), { cwd })) {
      // Braces can lead out of the folder. What is out of reach there is no match, or an error would give its name away.
      const leaves = isAbsolute(match) || match.split(sep).includes("..");
      if (leaves && !(await reach.file(dirname(resolve(cwd, match))).catch(() => false))) continue;
      if (!isLitter(match)) paths.push(join(folder, match));
    }
  } catch (error) {
    throw fileError("read", folder, error);
  }
  const key = (path: string): string => `${path.replace(/\d+/g, (digits) => digits.padStart(24, "0"))}\0${path}`;
  return paths.sort((left, right) => (key(left) < key(right) ? -1 : 1));
}

/** One run over the files that a glob matches. */
class DropFolder {
  readonly failures: Issue[] = [];
  readonly growing: string[] = [];
  private readonly config: FileConfig;
  private readonly context: SourceContext;
  private readonly earlier: z.infer<typeof progress>;
  private readonly read = new Set<string>();
  private unsaved = 0;

  constructor(config: FileConfig, context: SourceContext) {
    this.config = config;
    this.context = context;
    this.earlier = progress.safeParse(context.checkpoint).data ?? { read: [] };
  }

  /** The files that are new or changed. Those that have gone are forgotten. */
  async unread(paths: string[]): Promise<StampedFile[]> {
    const known = new Set(this.earlier.read);
    const files: StampedFile[] = [];
    for (const path of paths) {
      const file = await stampFile(path, this.config, this.context.reach).catch((error) => this.fail(path, error));
      if (file && known.has(file.stamp)) this.read.add(file.stamp);
      else if (file?.isPlain) files.push(file);
    }
    return files;
  }

  async *batches(files: StampedFile[]): AsyncGenerator<Batch> {
    let last: Batch | undefined;
    for (const listed of files) {
      try {
        const file = await this.settled(listed);
        if (!file) this.growing.push(listed.shown);
        else for await (last of this.batchesOf(file)) yield last;
      } catch (error) {
        this.fail(listed.shown, error);
      }
    }
    if (last && this.unsaved > 0) yield { metadata: last.metadata, items: [], checkpoint: { read: [...this.read] } };
  }

  private async *batchesOf(file: StampedFile): AsyncGenerator<Batch> {
    const { stamp } = file;
    const skip = this.earlier.stamp === stamp ? (this.earlier.items ?? 0) : 0;
    for await (const { batch, itemsRead, isLast } of fileBatches(file, skip, this.config, this.context)) {
      if (isLast) this.read.add(stamp);
      // With thousands of small files, saving the whole list after each would cost more than reading them.
      if (isLast && ++this.unsaved < this.read.size / 100) yield batch;
      else {
        this.unsaved = 0;
        yield { ...batch, checkpoint: { read: [...this.read], ...(!isLast && { stamp, items: itemsRead }) } };
      }
    }
  }

  /** The file once it has stopped changing, or undefined if it does not. */
  private async settled(listed: StampedFile): Promise<StampedFile | undefined> {
    const { reach, signal } = this.context;
    let file = await stampFile(listed.shown, this.config, reach);
    for (let waits = 0; waits < MAX_WAITS; waits++) {
      const age = Date.now() - file.changedAtMs;
      if (age >= QUIET_MS) return file;
      // The clock of a file server may be ahead of this one.
      await sleep(QUIET_MS - Math.max(0, age), undefined, { signal });
      const before = file;
      file = await stampFile(listed.shown, this.config, reach);
      if (file.stamp === before.stamp) return file;
    }
    return undefined;
  }

  private fail(path: string, error: unknown): undefined {
    this.context.signal.throwIfAborted();
    const failure = fileError("read", path, error);
    const message = describeError(failure);
    this.failures.push({
      code: failure.code,
      path: null,
      message: message.includes(path) ? message : `${path}: ${message}`,
    });
  }
}

/** Reads the files that are new or changed since the checkpoint. It is never whole: a file may be moved away once read. */
export async function* readDropFolder(pattern: string, config: FileConfig, context: SourceContext): Source {
  const paths = await matches(pattern, context);
  if (paths.length === 0)
    context.warn({ code: "NO_FILES", path: "/driver/input", message: `No file matches ${pattern}.` });
  const folder = new DropFolder(config, context);
  yield* folder.batches(await folder.unread(paths));
  const { failures: issues, growing } = folder;
  if (issues.length > 0) {
    const files = issues.length === 1 ? "One file" : `${issues.length} files`;
    const message = `${files} of ${pattern} could not be read, and will be tried again in the next run:`;
    throw new RootlineError("FILES_UNREADABLE", message, { issues });
  }
  if (growing.length === 0) return { whole: false };
  return { whole: false, incomplete: `Still being written, and left for the next run: ${growing.join(", ")}.` };
}
