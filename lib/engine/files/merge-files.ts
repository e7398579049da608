import { stat } from "node:fs/promises";
import { dirname } from "node:path";
import { fileError } from "../../base/errors.ts";
import { defaultScratchFolder } from "../../base/scratch-file.ts";
import { truePath } from "../../base/true-path.ts";
import { type DedupeCounts, Deduplicator } from "./dedupe.ts";
import { envelopeLines } from "./envelope-lines.ts";
import { assertKind, assertNotRead } from "./guard.ts";
import { LineBuffer } from "./line-buffer.ts";
import { isDevicePath, type Output, openOutput } from "./output.ts";
import { standardLine } from "./record-line.ts";

interface FileMergeOptions {
  inputs: string[];
  output: string;
  /** Which record of a key to keep. Without it, all are kept. */
  keep?: "first" | "last";
  signal: AbortSignal;
  onProgress?(read: number): void;
}

interface MergeCounts extends DedupeCounts {
  total: number;
}

/** A mistyped last input should not be found only after all the others were read. */
async function guardMerge({ inputs, output }: FileMergeOptions): Promise<void> {
  for (const path of inputs.filter((input) => input !== "-")) {
    await stat(path).catch((error: unknown) => Promise.reject(fileError("read", path, error)));
  }
  const written = { role: "the output", path: output, flag: "--output" };
  const read = inputs.map((path) => ({ role: "an input", path }));
  await assertNotRead(written, read);
  await assertKind(written, "file");
}

async function readInputs(
  { inputs, signal, onProgress }: FileMergeOptions,
  take: (lines: string[], bytes: Buffer) => Promise<void> | void,
): Promise<number> {
  const buffer = new LineBuffer();
  let total = 0;
  for (const input of inputs) {
    for await (const lines of envelopeLines(input, signal)) {
      const standard = Array.from(lines, standardLine);
      for (const line of standard) buffer.add(line);
      await take(standard, buffer.take());
      total += standard.length;
      onProgress?.(total);
    }
  }
  return total;
}

async function writeMerged(options: FileMergeOptions, output: Output): Promise<MergeCounts> {
  const { keep, signal } = options;
  if (!keep) {
    return { total: await readInputs(options, (_, bytes) => output.write(bytes)), duplicates: 0, differing: 0 };
  }
  // The system's temporary folder is often small or in memory, while the output's disk must have room anyway.
  const scratchFolder = isDevicePath(options.output) ? defaultScratchFolder() : dirname(await truePath(options.output));
  using deduplicator = new Deduplicator(scratchFolder);
  const total = await readInputs(options, (lines, bytes) => deduplicator.add(lines, bytes));
  return { total, ...(await deduplicator.writeTo(output, keep, signal)) };
}

/** Joins files of records into one, in order. */
export async function mergeFiles(options: FileMergeOptions): Promise<MergeCounts> {
  await guardMerge(options);
  await using output = await openOutput(options.output);
  const counts = await writeMerged(options, output);
  await output.publish();
  return counts;
}
