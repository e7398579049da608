import { z } from "zod";
import { RootlineError } from "../../base/errors.ts";
import type { Source, SourceContext } from "../source.ts";
import type { FileConfig } from "./driver.ts";
import { isGlob, readDropFolder } from "./drop-folder.ts";
import { fileBatches, STANDARD_INPUT } from "./file-batches.ts";
import { type StampedFile, stampFile } from "./stamp.ts";

const interrupted = z.object({ stamp: z.string(), items: z.int() });

async function* readStandardInput(config: FileConfig, context: SourceContext): Source {
  const file = { shown: STANDARD_INPUT, path: STANDARD_INPUT, isPlain: false };
  let whole = false;
  for await (const { batch, isBlank } of fileBatches(file, 0, config, context)) {
    whole = !isBlank;
    yield batch;
  }
  return { whole };
}

/** Reads the file from the top, or from where an interrupted read of the very same file stopped. */
async function* readStamped(
  file: Omit<StampedFile, "changedAtMs">,
  config: FileConfig,
  context: SourceContext,
): Source {
  const { stamp } = file;
  const earlier = interrupted.safeParse(context.checkpoint).data;
  const skip = (file.isPlain || file.isUpload) && earlier?.stamp === stamp ? earlier.items : 0;
  let hasContent = false;
  for await (const { batch, itemsRead, isLast, isBlank } of fileBatches(file, skip, config, context)) {
    hasContent = !isBlank;
    yield { ...batch, checkpoint: isLast ? null : { stamp, items: itemsRead } };
  }
  return { whole: skip === 0 && file.size > 0 && hasContent };
}

async function* readOneFile(path: string, config: FileConfig, context: SourceContext): Source {
  const file = await stampFile(path, config, context.reach);
  const { whole } = yield* readStamped(file, config, context);
  const after = await stampFile(path, config, context.reach).catch(() => undefined);
  return { whole: whole && after?.stamp === file.stamp };
}

async function* readUpload(name: string, config: FileConfig, context: SourceContext): Source {
  await using file = await (await import("./upload.ts")).openUpload(name, config, context);
  return yield* readStamped(file, config, context);
}

export async function* readFiles(config: FileConfig, context: SourceContext): Source {
  const { input, upload } = config;
  if (upload !== undefined) return yield* readUpload(upload, config, context);
  if (!input) {
    const message = `The ${config.kind} driver has no file to read. Set driver.input in the interface, or pass --input.`;
    throw new RootlineError("INPUT_MISSING", message, { kind: "invalid" });
  }
  if (input === STANDARD_INPUT) return yield* readStandardInput(config, context);
  return yield* ((await isGlob(input)) ? readDropFolder : readOneFile)(input, config, context);
}
