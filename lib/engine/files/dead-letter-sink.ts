import { lstat, rm, stat } from "node:fs/promises";
import { extname } from "node:path";
import { fileError, RootlineError } from "../../base/errors.ts";
import { type DeadLetterFields, EnvelopeWriter, type Lineage, type Origin } from "../../record/envelope.ts";
import { LineBuffer } from "./line-buffer.ts";
import { isDevicePath, type Output, openOutput, STANDARD_ERROR } from "./output.ts";

/** Where dead letters are written to or replayed from. `table` counts only for SQLite. */
export interface DeadLetterPlace {
  kind: "file" | "sqlite";
  path: string;
  table: string;
}

/** Takes dead letters, which appear on `publish`. Disposing of it drops those that were not published. */
export interface DeadLetterSink extends AsyncDisposable {
  write(origin: Origin, letters: readonly DeadLetterFields[]): Promise<void>;
  publish(): Promise<void>;
}

/** ROOTSYS's name for the dead letters of an output: a tag goes before its last extension. */
export function derivedDeadLetterPath(output: string, kind: DeadLetterPlace["kind"]): string {
  if (isDevicePath(output)) {
    if (kind === "file") return STANDARD_ERROR;
    const message = `The output ${output} is no file, so the dead letters' database cannot be named after it. Add --dlq FILE.`;
    throw new RootlineError("DLQ_PATH_REQUIRED", message, { kind: "invalid" });
  }
  const extension = extname(output);
  return `${output.slice(0, output.length - extension.length)}.${kind === "file" ? "dlq" : "dlq.db"}${extension}`;
}

/** Dead letters as JSON lines. The file exists only if there are some: one from an earlier command goes. */
export class DeadLetterFile implements DeadLetterSink {
  private readonly path: string;
  private readonly lineage: Lineage;
  private readonly lines = new LineBuffer();
  private output: Output | undefined;

  constructor(path: string, lineage: Lineage) {
    this.path = path;
    this.lineage = lineage;
  }

  async write(origin: Origin, letters: readonly DeadLetterFields[]): Promise<void> {
    const envelopes = new EnvelopeWriter(origin);
    const now = Date.now();
    for (const letter of letters) this.lines.add(envelopes.deadLetter(letter, this.lineage, now));
    this.output ??= await openOutput(this.path);
    await this.output.write(this.lines.take());
  }

  async publish(): Promise<void> {
    if (!this.output) await this.clearOldFile();
    await this.output?.publish();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.output?.[Symbol.asyncDispose]();
  }

  private async clearOldFile(): Promise<void> {
    const old = isDevicePath(this.path) ? undefined : await stat(this.path).catch(() => undefined);
    if (!old?.isFile()) return;
    try {
      // Somebody made the link on purpose, so it stays and its file is emptied.
      if ((await lstat(this.path)).isSymbolicLink()) this.output = await openOutput(this.path);
      else await rm(this.path);
    } catch (error) {
      throw fileError("write", this.path, error);
    }
  }
}
