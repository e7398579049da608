import { type Mask, maskError, maskIssue } from "../base/mask.ts";
import { UNLIMITED_REACH } from "../base/reach.ts";
import { maskFor } from "../interface/credentials.ts";
import { resolveReferences } from "../interface/references.ts";
import type { PlainJson } from "../record/exact-json.ts";
import type { Item } from "../record/item.ts";
import { readFromCheckpoint } from "./incremental.ts";
import { mapBatches } from "./map-batches.ts";
import { driverOf, type Interface } from "./parse-interface.ts";
import type { Batch, DriverConfig, Source, SourceContext, SourceMemory } from "./source.ts";

function maskItem(item: Item, mask: Mask): Item {
  if (!item.errors && !item.warnings) return item;
  const [errors, warnings] = [item.errors, item.warnings].map((list) => list?.map((issue) => maskIssue(issue, mask)));
  return { ...item, errors, warnings };
}

/** The batch as the rest of Rootline may see it: with the driver's own metadata, and with no secret. */
function present(batch: Batch, driver: DriverConfig, mask: Mask): Batch {
  const { metadata, acknowledge } = batch;
  const { content_type = metadata.content_type, filename = metadata.filename } = driver;
  const details = metadata.source_details;
  const source_details = details?.locator ? { ...details, locator: mask(details.locator) } : details;
  return {
    ...batch,
    metadata: { ...metadata, content_type, filename: filename && mask(filename), source_details },
    items: batch.items.map((item) => maskItem(item, mask)),
    ...(acknowledge && { acknowledge: () => acknowledge().catch((error) => Promise.reject(maskError(error, mask))) }),
  };
}

/**
 * Starts a read of an interface's source. Every surface reads through this, since it resolves the driver's references,
 * masks secrets in all that comes out, and applies `incremental`. Checkpoints here have the shape of `Checkpoint`.
 */
export async function* openSource(definition: Interface, context: SourceContext): Source {
  const { driver, incremental, payload_format: payloadFormat } = definition;
  const kind = driverOf(driver);
  // A merge connects to nothing, and a `${` in its expressions and constants is their own text.
  const resolved =
    driver.kind === "merge" ? { settings: driver, values: [] } : await resolveReferences(driver, context, "/driver");
  const mask = maskFor(resolved, kind.filePointers?.(driver));
  const masked: SourceContext = { ...context, payloadFormat, warn: (issue) => context.warn(maskIssue(issue, mask)) };
  try {
    const source = readFromCheckpoint((own) => kind.read(resolved.settings, own), incremental, masked);
    const result = yield* mapBatches(source, (batch) => present(batch, resolved.settings, mask));
    return result.incomplete ? { ...result, incomplete: mask(result.incomplete) } : result;
  } catch (error) {
    throw context.signal.aborted ? context.signal.reason : maskError(error, mask);
  }
}

function transientMemory(): SourceMemory {
  const values = new Map<string, PlainJson>();
  return { get: (key) => values.get(key), set: async (key, value) => void values.set(key, value) };
}

/** The context of a read from the top that keeps nothing, but for what `overrides` supplies. */
export function sourceContext(overrides: Partial<SourceContext> = {}): SourceContext {
  return {
    signal: new AbortController().signal,
    checkpoint: null,
    mode: "drain",
    memory: transientMemory(),
    reach: UNLIMITED_REACH,
    warn: () => {},
    ...overrides,
  };
}
